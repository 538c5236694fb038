// Finds the functions that a statement hands to a server or an emitter, to be called from then on.
// A callback that is called and done with, as that of `forEach` or `db.get`, is none of them.
import type { CallExpression, Node } from 'oxc-parser';
import type { Handlers } from '../../protocol/code';
import { awaitsAtTopLevel } from '../syntax/references';
import { isFunction, unwrap, type AnyFunction, type Path } from '../syntax/tree';

const LISTENS = /^(on|addListener|addEventListener|create(Secure)?Server)$/;
const MIDDLEWARE = /^(use|addHook)$/;
const ROUTES = /^(get|post|put|patch|delete|all|head|options)$/;
const REQUEST = /^_?(req|request|ctx|context|c)$/;

function nameOf({ callee }: CallExpression): string {
  const named = callee.type === 'MemberExpression' && !callee.computed ? callee.property : callee;
  return named.type === 'Identifier' ? named.name : '';
}

/** A handler may stand in a wrapper, as in `catchAsync(async (req, res) => …)`. */
const functionsIn = (call: CallExpression, mayBeWrapped = true): AnyFunction[] =>
  call.arguments.map(unwrap).flatMap((each) => {
    if (isFunction(each)) return [each];
    const isWrapper = mayBeWrapped && each.type === 'CallExpression' && each.arguments.length === 1;
    return isWrapper && each.callee.type === 'Identifier' ? functionsIn(each, false) : [];
  });

/** Those of its last function. */
const parametersOf = (call: CallExpression): string[] =>
  functionsIn(call)
    .at(-1)
    ?.params.map((each) => (each.type === 'Identifier' ? each.name : '')) ?? [];

/** `use` also takes plugins, which are called once. */
const isMiddleware = (call: CallExpression): boolean =>
  MIDDLEWARE.test(nameOf(call)) &&
  call.callee.type === 'MemberExpression' &&
  parametersOf(call).some((name) => REQUEST.test(name) || /^_?next$/.test(name));

const registers = (call: CallExpression): boolean =>
  LISTENS.test(nameOf(call)) || isMiddleware(call) || isRoute(call);

function isRoute(call: CallExpression): boolean {
  if (!ROUTES.test(nameOf(call)) || call.callee.type !== 'MemberExpression') return false;
  const [path] = call.arguments;
  const [name = ''] = parametersOf(call);
  const hasPath = path?.type === 'Literal' && /^[/*]/.test(String(path.value));
  return REQUEST.test(name) || (hasPath && !/^(e|err|error|res|response)$/.test(name));
}

/** The calls of a chain such as `createServer(…).listen(80)`, the first first, and the name that it starts with. */
function chainOf(statement: Node): { calls: CallExpression[]; start: Node } | undefined {
  const inner = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
  const [only, another] = inner?.type === 'VariableDeclaration' ? inner.declarations : [];
  const value = inner?.type === 'ExpressionStatement' ? inner.expression : !another && only?.init;
  if (!value) return undefined;
  const calls: CallExpression[] = [];
  let start = unwrap(value);
  while (start.type === 'CallExpression' || start.type === 'MemberExpression') {
    if (start.type === 'CallExpression') calls.unshift(start);
    start = unwrap(start.type === 'CallExpression' ? start.callee : start.object);
  }
  return { calls, start };
}

export function findHandlers(
  paths: readonly Path[],
  text: string,
): { functions: AnyFunction[]; handlers: Handlers } | undefined {
  const statement = paths[0]!.node;
  const { calls = [], start } = chainOf(statement) ?? {};
  const [call, another] = calls.filter((each) => functionsIn(each).length && registers(each));
  if (!call || another || start?.type !== 'Identifier' || paths.some(awaitsAtTopLevel))
    return undefined;
  // To replace them, the statement is run as far as its last handler. No other call may come before that.
  const before = calls.slice(0, calls.indexOf(call));
  if (before.some((each) => !/^(route|require)$/.test(nameOf(each)))) return undefined;
  const functions = functionsIn(call);
  const ends = [statement.start, ...functions.map(({ end }) => end)];
  const shape = ends
    .map((from, at) => text.slice(from, functions[at]?.start ?? statement.end))
    .join('ƒ')
    .replace(/\s+|;\s*$/g, '')
    .replace(/,\)/g, ')')
    .replaceAll('"', "'");
  const handlers = {
    count: functions.length,
    shape,
    receiver: start.name,
    isRoute: isRoute(call),
    isRemovable: LISTENS.test(nameOf(call)),
  };
  return { functions, handlers };
}
