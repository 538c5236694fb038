// Has code tell the recorder of each statement, each turn of a loop, and the variables that those declare.
import type { CatchClause, Node, VariableDeclarator } from 'oxc-parser';
import { isAnonymous } from '../names/bind-names';
import { namesOfPattern } from '../syntax/declarations';
import { isLoop, type Path } from '../syntax/tree';
import { STATEMENT_LAYER } from '../transform/edits';
import { homeAt, OUTER, RECORDER } from './names';
import type { SiteTable } from './site-table';

/** Ends the arguments of the call that tells the recorder that other code may run. */
export const AWAY = `,${OUTER},${OUTER}=0)`;

export function recordCatch(table: SiteTable, path: Path, node: CatchClause, source: Node): void {
  const names = namesOfPattern(node.param);
  if (!names.length) return;
  const inside = { ...path, scope: { names, parent: path.scope, path } };
  const at = source.type === 'CatchClause' ? (source.param ?? source) : source;
  const caught = node.param?.type === 'Identifier' ? `${RECORDER}.caught(${node.param.name});` : '';
  const told = table.variables(inside, node.param, at, 'shown');
  table.edits.insert(node.body.start + 1, `${caught}${told.join()};`);
}

/** The usual declarator is told of by its value. */
export function recordDeclarator(
  table: SiteTable,
  path: Path,
  node: VariableDeclarator,
  source: Node,
): void {
  const isNamed = node.id.type === 'Identifier';
  const list = path.parent!;
  const isVar = list.node.type === 'VariableDeclaration' && list.node.kind === 'var';
  const isUsing = list.node.type === 'VariableDeclaration' && list.node.kind.endsWith('using');
  if (list.key === 'left' || isUsing || (node.init ? isNamed && !isAnonymous(node.init) : isVar))
    return;
  const values = table.variables(path, node.id, source, isNamed ? undefined : 'shown');
  if (values.length) table.edits.wrap(node, '', `,{}=[${values.join()}]`, 0.7);
}

/** Gives what finishes the loop, once it is known whether closures are made in it. */
export function recordLoop(
  table: SiteTable,
  path: Path,
  node: Node & { body: Node },
  source: Node,
): () => void {
  const { edits } = table;
  const head = 'left' in node ? (node.left as Node) : 'init' in node ? (node.init as Node) : null;
  const declaration = head?.type === 'VariableDeclaration' ? head : undefined;
  const patterns = declaration?.declarations.map(({ id }) => id) ?? ('left' in node ? [head] : []);
  const names = declaration && declaration.kind !== 'var' ? patterns.flatMap(namesOfPattern) : [];
  const inside = { ...path, scope: { names, parent: path.scope, path } };
  const { start, end } = isLoop(source) ? source.body : source;
  const pass = table.pass(path, 'iteration', source, { within: { start, end } });
  const given = (): string[] =>
    table.variables(
      inside,
      patterns[0]!,
      'left' in source ? (source.left as Node) : source,
      'shown',
    );
  const values = 'left' in node ? given() : [];
  const awaits = node.type === 'ForOfStatement' && node.await;
  if (awaits) edits.wrap(node.right, `${RECORDER}.away(`, AWAY, 0.6);
  // Between its turns, a `for await` lets other code run, which is none of this call's.
  const [open, close] = awaits ? ['try{', `}finally{${RECORDER}.away(0${AWAY}}`] : ['', ''];
  return () => {
    const { isHome, depth } = table.ownerOf(path)!;
    const turn = isHome ? `const ${homeAt(depth)}=${pass}` : pass;
    const opening = `{${turn};${values.join()};${open}`;
    edits.wrap(node.body, opening, `${close}}`, STATEMENT_LAYER + 0.45);
  };
}

export function recordStatement(table: SiteTable, path: Path, source: Node): void {
  const { node, parent, key } = path;
  const isSkipped =
    /^(Block|Empty)Statement$/.test(node.type) || ('directive' in node && node.directive);
  const isInHead = key === 'init' || key === 'left';
  if (!parent || isSkipped || isInHead || /^(Labeled|Export)/.test(parent.node.type)) return;
  const isListed = /^(BlockStatement|StaticBlock|SwitchCase|TSModuleBlock)$/.test(parent.node.type);
  const opening = `${isListed ? ';' : '{'}${table.pass(path, 'statement', source)};`;
  table.edits.wrap(node, opening, isListed ? '' : '}', STATEMENT_LAYER + 0.35);
}
