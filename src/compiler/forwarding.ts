// A running application has handed its functions to servers and routers, where a new definition
// would never arrive. So a top-level function begins by passing its call on to its successor.
import type { Node } from 'oxc-parser';
import { SIGIL } from '../protocol/marks';
import { withoutExport } from './declarations';
import { STEP } from './declare-names';
import { BODY_LAYER, type Edits } from './edits';
import { hasUseStrict, isFunction, unwrap, type AnyFunction } from './tree';

const NEXT = `${STEP}.successor`;
const REST = `${SIGIL}${SIGIL}rest`;

/** The function that a statement does nothing but name. */
function definedBy(statement: Node): AnyFunction | undefined {
  const node = withoutExport(statement);
  if (node.type === 'FunctionDeclaration') return node.id ? node : undefined;
  // A variable's function is a value like any other: the program may keep the old one on purpose.
  if (node.type !== 'VariableDeclaration' || node.kind !== 'const') return undefined;
  const [{ id, init } = {}, another] = node.declarations;
  const value = init && unwrap(init);
  return !another && id?.type === 'Identifier' && value && isFunction(value) ? value : undefined;
}

/** An arrow has no `arguments`, so it gets a rest parameter for what its successor may want. */
function argumentsOf(arrow: AnyFunction, edits: Edits): string | undefined {
  const { params, body, start } = arrow;
  const names = (params as Node[]).map((each) => {
    const target =
      each.type === 'RestElement'
        ? each.argument
        : each.type === 'AssignmentPattern'
          ? each.left
          : each;
    if (target.type !== 'Identifier') return undefined;
    return each.type === 'RestElement' ? `...${target.name}` : target.name;
  });
  if (!body || names.includes(undefined)) return undefined;
  const last = params.at(-1);
  const head = edits.text.slice(last?.end ?? start, body.start);
  const bracket = /^(?:\s*|async\s*\(|\()\)/.exec(head)?.[0].length;
  const saysStrict = body.type === 'BlockStatement' && hasUseStrict(body.body);
  if (!bracket || saysStrict || last?.type === 'RestElement') return `[${names.join()}]`;
  edits.insert((last?.end ?? start) + bracket - 1, `${last ? ',' : ''}...${REST}`);
  return `[${[...names, `...${REST}`].join()}]`;
}

/** `blocks` are the arrows that have been given a block for a body. Says whether it is a definition. */
export function addForwarding(statement: Node, blocks: ReadonlySet<Node>, edits: Edits): boolean {
  const node = definedBy(statement);
  const body = node?.body;
  if (!node || !body) return false;
  const isArrow = node.type === 'ArrowFunctionExpression';
  const passed = isArrow ? argumentsOf(node, edits) : 'arguments';
  if (!passed) return true;
  const call = `${STEP}.forward(${isArrow ? 'void 0' : 'this'},${passed}${isArrow ? '' : ',new.target'})`;
  const opening = `if(${NEXT})return ${node.generator ? 'yield*' : ''}${call};`;
  if (body.type === 'BlockStatement') {
    const directive = body.body.findLast((each) => 'directive' in each && each.directive);
    edits.insert(directive?.end ?? body.start + 1, `;${opening}`);
  } else edits.wrap(body, `{${opening}${blocks.has(node) ? '' : 'return '}`, '}', BODY_LAYER + 0.5);
  return true;
}
