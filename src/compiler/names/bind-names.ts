// Points a statement's top-level and global names at their bindings, the objects that a scope keeps
// for them. `x` is read as `(ºx.value ?? ºx.read())`, and written as `ºx.strict.value`.
//
// V8 quotes an assignment by its target alone, and names a function after the variable that it is
// assigned to. So where either matters, the value passes through a stand-in: a local also named `x`.
import type { Node } from 'oxc-parser';
import { SIGIL } from '../../protocol/marks';
import { namesOfPattern } from '../syntax/declarations';
import { freeName, isDirectEval, isQuotable, useOf } from '../syntax/references';
import { isFunction, unwrap, type AnyFunction, type Path } from '../syntax/tree';
import { atStartOf, BODY_LAYER, STATEMENT_LAYER, type Edits } from '../transform/edits';

export interface BoundNames {
  names: Set<string>;
  /** The stand-ins that the statement's own function must declare. */
  standIns: Set<string>;
  /** It has a direct `eval` or a `with`, which look names up as they run. */
  isDynamic: boolean;
  /** The functions that have stand-ins, and so a block for a body. */
  blocks: Set<Node>;
}

export const bindingOf = (name: string): string => `${SIGIL}${name}`;

const readOf = (name: string): string => `${bindingOf(name)}.value??${bindingOf(name)}.read()`;

/** The function in whose body a path stands. Its parameters cannot see the body's variables. */
function bodyAround(path: Path): AnyFunction | undefined {
  for (let { callable } = path; callable; callable = callable.callable) {
    const { node } = callable;
    if (isFunction(node) && node.body && path.node.start >= node.body.start) return node;
  }
  return undefined;
}

/** Whether a `with` or a sloppy `eval` may give a name here another meaning. */
function mayBeCaptured(path: Path, evaluators: ReadonlySet<Path | undefined>): boolean {
  for (let inner = path; inner.parent; inner = inner.parent) {
    const isWithBody = inner.parent.node.type === 'WithStatement' && inner.key === 'body';
    if (isWithBody || evaluators.has(inner.parent)) return true;
  }
  return false;
}

/** In `const { a, b = a } = o`, `a` has its value before its binding does. */
function isEarlierInPattern(path: Path, name: string): boolean {
  if (path.callable) return false;
  for (
    let inner = path;
    inner.parent && !inner.node.type.endsWith('Statement');
    inner = inner.parent
  ) {
    if (inner.key === 'id') return namesOfPattern(inner.node).includes(name);
    if (inner.key === 'init') return false;
  }
  return false;
}

export function isAnonymous(expression: Node): boolean {
  const node = unwrap(expression);
  return (isFunction(node) || node.type === 'ClassExpression') && !node.id;
}

/** V8 words the error of `const [a] = x` well only for a bare `x`; this finds such a declarator. */
export function arrayDeclaratorStartingWith(path: Path): Node | undefined {
  let inner = path;
  while (inner.parent && (inner.key === 'callee' || inner.key === 'object')) inner = inner.parent;
  const holder = inner.parent?.node;
  const isStart = inner.key === 'init' && inner.node.start === path.node.start;
  return isStart && holder?.type === 'VariableDeclarator' && holder.id.type === 'ArrayPattern'
    ? holder
    : undefined;
}

/** A statement that comes to start with a bracket would continue the one before it. */
export function keepStatementApart(path: Path, edits: Edits): void {
  for (let inner = path; inner.parent?.node.start === path.node.start; inner = inner.parent) {
    if (inner.parent.node.type !== 'ExpressionStatement') continue;
    const isListed = /^(BlockStatement|StaticBlock|SwitchCase)$/.test(
      inner.parent.parent?.node.type ?? '',
    );
    if (isListed) edits.wrap(inner.parent.node, ';', '', STATEMENT_LAYER + 0.05);
  }
}

/** The key that `{ x }` needs once its value is no longer a bare name. */
export function shorthandKey(path: Path, name: string): string {
  const value = path.key === 'left' && path.parent ? path.parent : path;
  const property = value.parent?.node;
  if (property?.type !== 'Property' || !property.shorthand) return '';
  // Written plainly, a `__proto__` key would set the prototype.
  return name === '__proto__' ? `["${name}"]:` : `${name}:`;
}

/**
 * In `A.b = function () {}`, stacks call the function `A.b`, unless `A` is in brackets. And to
 * `util.inspect`, a class with brackets in its `extends` is a function.
 */
export function mustHaveNoBrackets(path: Path): boolean {
  let inner = path;
  while (inner.parent && inner.key === 'object') inner = inner.parent;
  const holder = inner.parent?.node;
  if (inner.key === 'superClass') return true;
  return (
    inner.key === 'left' && holder?.type === 'AssignmentExpression' && isAnonymous(holder.right)
  );
}

function needsCoreCrypto({ parent, key }: Path, name: string): boolean {
  if (name !== 'crypto' || key !== 'object' || parent?.node.type !== 'MemberExpression')
    return false;
  const { property, computed } = parent.node;
  const member = !computed && property.type === 'Identifier' && property.name;
  return !!member && /^[a-z]/.test(member) && !/^(subtle|randomUUID|getRandomValues)$/.test(member);
}

function declareStandIns(owner: AnyFunction, names: ReadonlySet<string>, edits: Edits): void {
  const { body } = owner;
  if (!body) return;
  const declaration = `var ${[...names].join()};`;
  if (body.type !== 'BlockStatement')
    return edits.wrap(body, `{${declaration}return `, '}', BODY_LAYER);
  atStartOf(body, declaration, edits);
}

export function bindNames(paths: readonly Path[], edits: Edits): BoundNames {
  const evals = paths.filter(isDirectEval);
  const evaluators = new Set(evals.filter((path) => !path.isStrict).map((path) => path.callable));
  const isDynamic = evals.length > 0 || paths.some(({ node }) => node.type === 'WithStatement');
  const names = new Set<string>();
  const standIns = new Map<AnyFunction | undefined, Set<string>>();

  /** The start of an assignment to the name's stand-in. It would hide the real name from `eval`. */
  const through = (path: Path, name: string): string => {
    if (isDynamic) return '';
    const owner = bodyAround(path);
    standIns.set(owner, (standIns.get(owner) ?? new Set<string>()).add(name));
    return `${name}=`;
  };

  for (const path of paths) {
    const name = freeName(path);
    if (name === undefined) continue;
    const use = useOf(path);
    if (use === 'declare' || isEarlierInPattern(path, name)) continue;
    if (isDynamic && mayBeCaptured(path, evaluators)) continue;
    names.add(name);

    const declarator = isDynamic ? undefined : arrayDeclaratorStartingWith(path);
    if (declarator) {
      edits.insert(declarator.start, `{}=[${through(path, name)}${readOf(name)}],`);
      continue;
    }
    const holder = path.parent?.node;
    let code: string;
    if (use === 'write') {
      code = `${bindingOf(name)}.${path.isStrict ? 'strict' : 'sloppy'}.value`;
      const assigns =
        holder?.type === 'AssignmentPattern' || holder?.type === 'AssignmentExpression';
      // A name in brackets, which the tree does not show, names no function.
      if (assigns && holder.start === path.node.start && isAnonymous(holder.right))
        edits.wrap(holder.right, through(path, name), '');
    } else if (use === 'typeof') code = `${bindingOf(name)}.probe()`;
    else if (use === 'delete') code = `${bindingOf(name)}.holder().${name}`;
    else if (mustHaveNoBrackets(path)) code = `${bindingOf(name)}.strict.value`;
    else if (needsCoreCrypto(path, name)) code = `${bindingOf(name)}.preferModule()`;
    else {
      keepStatementApart(path, edits);
      code = `(${isQuotable(path) ? through(path, name) : ''}${readOf(name)})`;
    }
    edits.replace(path.node, shorthandKey(path, name) + code);
  }

  const blocks = new Set([...standIns.keys()].filter((owner) => owner !== undefined));
  for (const [owner, needed] of standIns) if (owner) declareStandIns(owner, needed, edits);
  return { names, standIns: standIns.get(undefined) ?? new Set(), isDynamic, blocks };
}
