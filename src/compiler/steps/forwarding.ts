// A running application has handed its functions to servers and routers, where a new definition
// would never arrive. So a top-level function, a method and an inline handler each begin by passing
// their call on to their successor.
import type { Class, Node } from 'oxc-parser';
import type { Step } from '../../protocol/code';
import { SIGIL } from '../../protocol/marks';
import { targetOfParameter, withoutExport } from '../syntax/declarations';
import { hasUseStrict, isFunction, unwrap, type AnyFunction, type Path } from '../syntax/tree';
import { atStartOf, BODY_LAYER, giveBlock, type Edits } from '../transform/edits';
import { findHandlers } from './handlers';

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

const isTyped = (parameter: Node): boolean =>
  parameter.type === 'AssignmentPattern'
    ? isTyped(parameter.left)
    : !!(Reflect.get(parameter, 'typeAnnotation') || Reflect.get(parameter, 'optional'));

/** `frame` is code that gives the statement's `Forwarding`. `blocks` are the arrows that have been given a block for a body. */
interface Context {
  frame: string;
  blocks: Set<Node>;
  edits: Edits;
}

/** An arrow has no `arguments`, so it gets a rest parameter for what its successor may want. */
function argumentsOf(arrow: AnyFunction & { body: Node }, edits: Edits): string | undefined {
  const { body, start } = arrow;
  const params = arrow.params as Node[];
  const [first, last] = [params[0], params.at(-1)];
  const names = params.map((each) => {
    const target = targetOfParameter(each);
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
  const hasTypes = params.some(isTyped);
  if (!canGrow || !first || hasTypes) return undefined;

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

/** `next` is code that gives the successor, if there is one. Says whether the call can be passed on. */
function forward(node: AnyFunction, next: string, { frame, blocks, edits }: Context): boolean {
  const { body } = node;
  if (!body) return false;
  const isArrow = node.type === 'ArrowFunctionExpression';
  const passed = isArrow ? argumentsOf({ ...node, body }, edits) : 'arguments';
  if (!passed) return false;
  const call = `${frame}.forward(${next},${isArrow ? 'void 0' : 'this'},${passed}${isArrow ? '' : ',new.target'})`;
  const opening = `if(${next})return ${node.generator ? 'yield*' : ''}${call};`;
  if (body.type === 'BlockStatement') atStartOf(body, opening, edits);
  else {
    giveBlock(node, blocks, edits);
    edits.wrap(body, `{${opening}`, '}', BODY_LAYER + 0.5);
  }
  return true;
}

/** A class with decorators comes as `let A = A_1 = class A {}`. */
function classOf(statement: Node): Class | undefined {
  const node = withoutExport(statement);
  if (node.type === 'ClassDeclaration') return node.id ? node : undefined;
  const [{ id, init } = {}, another] = node.type === 'VariableDeclaration' ? node.declarations : [];
  let value = init && unwrap(init);
  while (value?.type === 'AssignmentExpression') value = unwrap(value.right);
  return !another && id?.type === 'Identifier' && value?.type === 'ClassExpression'
    ? value
    : undefined;
}

function forwardMethods({ body }: Class, context: Context): Step['definesClass'] {
  const { frame } = context;
  for (const member of body.body) {
    if (member.type !== 'MethodDefinition' || member.kind !== 'method' || member.computed) continue;
    if (member.key.type !== 'Identifier') continue;
    const next = `${frame}.successor&&${frame}.method("${member.key.name}",${member.static})`;
    forward(member.value, next, context);
  }
  const isPrivate = body.body.some(
    (each) => 'key' in each && each.key.type === 'PrivateIdentifier',
  );
  return isPrivate ? 'private' : 'public';
}

export function addForwarding(
  paths: readonly Path[],
  context: Context,
): Pick<Step, 'isDefinition' | 'definesClass' | 'handlers'> & { keepsCalls?: true } {
  const { frame, edits } = context;
  const statement = paths[0]!.node;
  const defined = definedBy(statement);
  if (defined) {
    const isForwarded = forward(defined, `${frame}.successor`, context);
    return { isDefinition: true, ...(!isForwarded && { keepsCalls: true }) };
  }
  const definedClass = classOf(statement);
  if (definedClass) return { definesClass: forwardMethods(definedClass, context) };
  const found = findHandlers(paths, edits.text);
  if (!found) return {};
  const { functions } = found;
  if (!functions.every((each, at) => forward(each, `${frame}.successors?.[${at}]`, context)))
    return {};
  for (const each of functions) edits.wrap(each, `${frame}.handler(`, ')', BODY_LAYER);
  return { handlers: found.handlers };
}
