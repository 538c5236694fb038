// A running application has handed its functions to servers and routers, where a new definition
// would never arrive. So a top-level function begins by passing its call on to its successor.
import type { Node } from 'oxc-parser';
import { SIGIL } from '../../protocol/marks';
import { STEP } from '../names/declare-names';
import { withoutExport } from '../syntax/declarations';
import { hasUseStrict, isFunction, unwrap, type AnyFunction } from '../syntax/tree';
import { BODY_LAYER, type Edits } from '../transform/edits';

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

/** How many arguments an arrow with a pattern passes on beyond those that it names. */
const SPARE_ARGUMENTS = 4;

const namesFrom = (first: number, count: number): string[] =>
  Array.from({ length: count }, (_, at) => `${REST}${first + at}`);

/** An arrow has no `arguments`, so it gets a rest parameter for what its successor may want. */
function argumentsOf(arrow: AnyFunction & { body: Node }, edits: Edits): string | undefined {
  const { body, start } = arrow;
  const params = arrow.params as Node[];
  const [first, last] = [params[0], params.at(-1)];
  const names = params.map((each) => {
    const target =
      each.type === 'RestElement'
        ? each.argument
        : each.type === 'AssignmentPattern'
          ? each.left
          : each;
    return target.type === 'Identifier'
      ? `${each.type === 'RestElement' ? '...' : ''}${target.name}`
      : undefined;
  });
  const head = edits.text.slice(last?.end ?? start, body.start);
  const [toBracket, comma] = /^(?:async\s*)?\(?\s*(,?)\s*(?=\))/.exec(head) ?? [];
  const bracket = (last?.end ?? start) + (toBracket?.length ?? 0);
  const saysStrict = body.type === 'BlockStatement' && hasUseStrict(body.body);
  const canGrow = toBracket !== undefined && !saysStrict && last?.type !== 'RestElement';
  if (!names.includes(undefined)) {
    if (canGrow) edits.insert(bracket, `${last && !comma ? ',' : ''}...${REST}`);
    return `[${[...names, ...(canGrow ? [`...${REST}`] : [])].join()}]`;
  }
  if (!canGrow || !first) return undefined;

  // A pattern keeps nothing of its argument. So the written parameters move into the rest parameter,
  // behind plain ones that keep the arrow's `length`.
  const defaulted = params.findIndex(({ type }) => type === 'AssignmentPattern');
  const plain = namesFrom(0, defaulted < 0 ? params.length : defaulted);
  const spare = namesFrom(plain.length, params.length - plain.length + SPARE_ARGUMENTS);
  const all = `[${[...plain, ...spare].join()}]`;
  const taking = [...spare.map((name, at) => `${at}:${name}`), `length:${REST}`, `${REST}:[`];
  edits.wrap(
    { start: first.start, end: bracket },
    [...plain, `...{${taking.join()}`].join(),
    `]=${all}}`,
    BODY_LAYER,
  );
  return `${all}.slice(0,${plain.length}+${REST})`;
}

/** `blocks` are the arrows that have been given a block for a body. Says whether it is a definition. */
export function addForwarding(statement: Node, blocks: ReadonlySet<Node>, edits: Edits): boolean {
  const node = definedBy(statement);
  const body = node?.body;
  if (!node || !body) return false;
  const isArrow = node.type === 'ArrowFunctionExpression';
  const passed = isArrow ? argumentsOf({ ...node, body }, edits) : 'arguments';
  if (!passed) return true;
  const call = `${STEP}.forward(${isArrow ? 'void 0' : 'this'},${passed}${isArrow ? '' : ',new.target'})`;
  const opening = `if(${NEXT})return ${node.generator ? 'yield*' : ''}${call};`;
  if (body.type === 'BlockStatement') {
    const directive = body.body.findLast((each) => 'directive' in each && each.directive);
    edits.insert(directive?.end ?? body.start + 1, `;${opening}`);
  } else edits.wrap(body, `{${opening}${blocks.has(node) ? '' : 'return '}`, '}', BODY_LAYER + 0.5);
  return true;
}
