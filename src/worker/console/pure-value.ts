// Evaluates what is still being typed. V8 refuses it every side effect.
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import { closureKind } from '../../runtime/function-text';
import { types } from '../../runtime/inspection';
import { realm } from '../../runtime/realm';
import { Steps } from '../../runtime/run/steps';
import { Binding } from '../../runtime/scopes/binding';
import { Scope } from '../../runtime/scopes/scope';
import { queueReports } from '../../runtime/sites';
import { descriptorOf, isNodeGlobal } from '../../runtime/values/members';
import { mayRunGetter, scopesReachedFrom } from '../inspect/lending';
import { unitToLookIn } from '../inspect/units';
import type { Unit } from '../modules/unit';
import { unitOf } from '../modules/units';
import { attempt } from './attempt';
import { limitedClass } from './size-limits';
import { withStandIns } from './stand-ins';

/** Merely to load these changes how the process behaves, or prints a warning. */
const LOADED_WITH_EFFECT = /^(_\w+_\w+|domain|localStorage|repl|trace_events|wasi)$/;

/** Node makes many of its globals on first use, through getters. The program's own are not run. */
function globalValue(name: string): unknown {
  const { get, value } = descriptorOf(realm.global, name) ?? {};
  if (!get) return value;
  const read = (): unknown => Reflect.get(realm.global, name);
  const isNodes = isNodeGlobal(name) && !closureKind(get) && !LOADED_WITH_EFFECT.test(name);
  return isNodes ? read() : attempt(read)?.value;
}

/** As if an input had been evaluated there, which gives a scope the core modules by their names. */
export function asInteractive<Result>(scope: Scope, look: () => Result): Result {
  const wasInteractive = scope.isInteractive;
  scope.isInteractive = true;
  try {
    return look();
  } finally {
    scope.isInteractive = wasInteractive;
  }
}

/** The value of a name, where finding it changes nothing of the program's. */
export function valueOfName(scope: Scope, name: string): unknown {
  const binding = scope.bindings.get(name) ?? new Binding(name, scope);
  try {
    if (mayRunGetter(binding)) return attempt(() => binding.current())?.value;
    if (binding.isDeclared) return binding.current();
    if (name in realm.global) return globalValue(name);
    return LOADED_WITH_EFFECT.test(name) ? undefined : binding.probe();
  } catch {
    // It is still in its dead zone, or is an import that is only a type.
    return undefined;
  }
}

/** V8 refuses to read a member of a module that Node has loaded, so the expression gets a copy. */
function readable(value: unknown, copies: Map<unknown, object>): unknown {
  if (!types.isModuleNamespaceObject(value)) return value;
  try {
    const copy = copies.get(value) ?? Object.assign(Object.create(null) as object, value);
    copies.set(value, Object.defineProperty(copy, Symbol.toStringTag, { value: 'Module' }));
    return copy;
  } catch {
    // One of its exports is still in its dead zone.
    return value;
  }
}

/**
 * The first use of a live name, an import or a core module changes Gloss's own records, which V8
 * would refuse. So each is read beforehand, and its binding holds the value for the while.
 */
function valueToLend(binding: Binding, scope: Scope): unknown {
  // A getter is for the expression to run, where V8 can judge it.
  const isGlobal = !binding.isDeclared && binding.name in realm.global;
  if (isGlobal ? !isNodeGlobal(binding.name) : mayRunGetter(binding)) return undefined;
  const value = valueOfName(scope, binding.name);
  return isGlobal ? undefined : value;
}

function withValues<Result>(lent: readonly [Binding, unknown][], look: () => Result): Result {
  const changes = lent
    .filter(([binding, value]) => value !== undefined && !Object.is(value, binding.value))
    .map(([binding, value]) => ({ binding, value, before: binding.value }));
  for (const { binding, value } of changes) binding.value = value;
  try {
    return look();
  } finally {
    for (const { binding, before } of changes) binding.value = before;
  }
}

/** A limited class is not the real one to `===`, so this only tells whether the real run is safe. */
function staysSmall(evaluate: () => unknown, bindings: readonly Binding[]): boolean {
  const limited = bindings.flatMap((binding): [Binding, unknown][] => {
    const standIn = limitedClass(binding.name);
    return standIn && !binding.isDeclared ? [[binding, standIn]] : [];
  });
  return !limited.length || !!withValues(limited, () => attempt(evaluate));
}

function evaluateIn(unit: Unit, chunk: IdentifiedChunk): { value: unknown } | undefined {
  // Each half-typed name would otherwise leave a binding in the real scope.
  const copy = new Scope(unit.scope.own);
  for (const name of chunk.steps.flatMap(({ bindings }) => bindings))
    copy.bindings.set(name, unit.scope.bindings.get(name) ?? new Binding(name, unit.scope));
  const evaluate = new Steps(chunk, unit, copy).asExpression();
  const reached = new Map(Array.from(copy.bindings.values(), (binding) => [binding, unit.scope]));
  for (const scope of scopesReachedFrom(unit))
    for (const binding of scope.bindings.values()) reached.set(binding, scope);
  const copies = new Map<unknown, object>();
  const lent = Array.from(reached, ([binding, scope]): [Binding, unknown] => [
    binding,
    readable(valueToLend(binding, scope), copies),
  ]);
  // Probes that are only counting would write.
  queueReports();
  const found = withValues(lent, () =>
    withStandIns(() => (staysSmall(evaluate, [...reached.keys()]) ? attempt(evaluate) : undefined)),
  );
  const [original] = [...copies].find(([, each]) => each === found?.value) ?? [];
  return original ? { value: original } : found;
}

/** Nothing if the expression throws, takes long, or would change anything. */
export function pureValue(chunk: IdentifiedChunk): { value: unknown } | undefined {
  const unit = unitToLookIn(chunk.file) ?? unitOf(chunk.file);
  return asInteractive(unit.scope, () => evaluateIn(unit, chunk));
}
