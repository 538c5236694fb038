// A top-level declaration runs as written, on locals of its step, so that patterns, their errors
// and the names of functions are V8's own. Each value is then handed to its binding.
import type { Node, VariableDeclaration } from 'oxc-parser';
import { SIGIL } from '../../protocol/marks';
import { namesOfPattern } from '../syntax/declarations';
import { isLocal, isLoop, type Path } from '../syntax/tree';
import { STATEMENT_LAYER, type Edits } from '../transform/edits';
import { bindingOf } from './bind-names';

/** The worker's object for this one execution of the step. */
export const STEP = `${SIGIL}${SIGIL}step`;
export const SPARE = `${SIGIL}${SIGIL}spare`;

const hand = (name: string, value = name): string => `${STEP}.set(${bindingOf(name)},${value})`;

const handAll = (pattern: Node | null): string =>
  namesOfPattern(pattern)
    .map((name) => hand(name))
    .join();

function declareVariables({ node, parent, key }: Path<VariableDeclaration>, edits: Edits): void {
  const [first] = node.declarations;
  if (!first) return;
  if (key === 'left' && parent && isLoop(parent.node)) {
    return edits.wrap(parent.node.body, `{${handAll(first.id)};`, '}', STATEMENT_LAYER + 0.5);
  }
  if (node.kind !== 'var') {
    edits.wrap(node, 'var ', '');
    edits.blank({ start: node.start, end: first.start });
  }
  for (const declarator of node.declarations) {
    const [name] = namesOfPattern(declarator.id);
    if (name === undefined || (!declarator.init && node.kind === 'var')) continue;
    const handing = declarator.init ? handAll(declarator.id) : hand(name, 'void 0');
    edits.wrap(declarator, '', `,${SPARE}=(${handing})`, STATEMENT_LAYER);
  }
}

const isTopLevel = ({ parent }: Path): boolean =>
  !parent || (!parent.parent && parent.node.type.startsWith('Export'));

function declareDefault(node: Node & { type: 'ExportDefaultDeclaration' }, edits: Edits): void {
  // A property gives an anonymous function the name `default`, as an export does.
  const opening = `${STEP}.set(${bindingOf('default')},{default:`;
  edits.wrap(node.declaration, opening, '}.default)', STATEMENT_LAYER);
}

/** `isInsideScope`: a `with` over the scope takes each `var`'s value there by itself. */
export function declareNames(
  paths: readonly Path[],
  declared: readonly string[],
  edits: Edits,
  isInsideScope: boolean,
): void {
  for (const path of paths) {
    const { node, callable, parent } = path;
    if (callable) continue;
    if (node.type === 'VariableDeclaration') {
      if (isInsideScope) continue;
      const [name = ''] = node.declarations.flatMap(({ id }) => namesOfPattern(id));
      if (isTopLevel(path) || (node.kind === 'var' && !isLocal(name, path.scope))) {
        declareVariables({ ...path, node }, edits);
      }
    } else if (node.type === 'ExportDefaultDeclaration' && declared.includes('default')) {
      declareDefault(node, edits);
    } else if (
      (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') &&
      node.id
    ) {
      const isInBlock = /^(BlockStatement|SwitchCase)$/.test(parent?.node.type ?? '');
      const leaks = isInBlock && node.type === 'FunctionDeclaration' && !path.isStrict;
      if (isTopLevel(path) || (leaks && declared.includes(node.id.name))) {
        edits.wrap(node, '', `;${hand(node.id.name)};`, STATEMENT_LAYER);
      }
    }
  }
}
