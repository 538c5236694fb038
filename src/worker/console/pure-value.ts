// Evaluates what is still being typed. V8 refuses it every side effect.
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import { closureKind } from '../../runtime/function-text';
import { runPurely } from '../../runtime/inspection';
import { realm } from '../../runtime/realm';
import { Steps } from '../../runtime/run/steps';
import { Binding } from '../../runtime/scopes/binding';
import { Scope } from '../../runtime/scopes/scope';
import { queueReports } from '../../runtime/sites';
import { descriptorOf, isNodeGlobal } from '../../runtime/values/members';
import { unitToLookIn } from '../inspect/units';
import type { Unit } from '../modules/unit';
import { unitOf } from '../modules/units';
import { limitedClass } from './size-limits';
import { withStandIns } from './stand-ins';

const LIMIT_MS = 250;
/** Merely to load these changes how the process behaves, or prints a warning. */
const LOADED_WITH_EFFECT = /^(_\w+_\w+|domain|localStorage|repl|trace_events|wasi)$/;

/** Node makes many of its globals on first use, through getters. The program's own are not run. */
function globalValue(name: string): unknown {
  const { get, value } = descriptorOf(realm.global, name) ?? {};
  if (!get) return value;
  const read = (): unknown => Reflect.get(realm.global, name);
  const isNodes = isNodeGlobal(name) && !closureKind(get) && !LOADED_WITH_EFFECT.test(name);
  return isNodes ? read() : runPurely(read)?.value;
}

/** The value of a name as an input would find it, where finding it changes nothing of the program's. */
export function valueOfName(scope: Scope, name: string): unknown {
  const binding = scope.bindings.get(name) ?? new Binding(name, scope);
  const wasInteractive = scope.isInteractive;
  scope.isInteractive = true;
  try {
    if (binding.isDeclared) return binding.current();
    if (name in realm.global) return globalValue(name);
    return LOADED_WITH_EFFECT.test(name) ? undefined : binding.probe();
  } catch {
    // It is still in its dead zone, or is an import that is only a type.
    return undefined;
  } finally {
    scope.isInteractive = wasInteractive;
  }
}

function scopesReachedFrom(root: Unit): Scope[] {
  const units = new Set([root]);
  for (const unit of units) for (const next of unit.imported) units.add(next);
  return Array.from(units, ({ scope }) => scope);
}

/**
 * The first use of a live name, an import or a core module changes Gloss's own records, which V8
 * would refuse. So each is read beforehand, and its binding holds the value for the while.
 */
function lend(binding: Binding, scope: Scope): boolean {
  // A global's getter is the program's to run, where V8 can judge it.
  const isGlobal = !binding.isDeclared && binding.name in realm.global;
  if (isGlobal && !isNodeGlobal(binding.name)) return false;
  const value = valueOfName(scope, binding.name);
  if (isGlobal || value === undefined || binding.value !== undefined) return false;
  binding.value = value;
  return true;
}

/** A limited class is not the real one to `===`, so this only tells whether the real run is safe. */
function staysSmall(evaluate: () => unknown, bindings: readonly Binding[]): boolean {
  const limited = bindings.filter((binding) => {
    const standIn = limitedClass(binding.name);
    if (!standIn || binding.isDeclared) return false;
    binding.value = standIn;
    return true;
  });
  try {
    return !limited.length || !!runPurely(evaluate, LIMIT_MS);
  } finally {
    for (const binding of limited) binding.value = undefined;
  }
}

/** Nothing if the expression throws, takes long, or would change anything. */
export function pureValue(chunk: IdentifiedChunk): { value: unknown } | undefined {
  const unit = unitToLookIn(chunk.file) ?? unitOf(chunk.file);
  // Each half-typed name would otherwise leave a binding in the real scope.
  const copy = new Scope(unit.scope.own);
  for (const name of chunk.steps.flatMap(({ bindings }) => bindings))
    copy.bindings.set(name, unit.scope.bindings.get(name) ?? new Binding(name, unit.scope));
  const evaluate = new Steps(chunk, unit, copy).asExpression();
  const reached = new Map(Array.from(copy.bindings.values(), (binding) => [binding, unit.scope]));
  for (const scope of scopesReachedFrom(unit))
    for (const binding of scope.bindings.values()) reached.set(binding, scope);
  const bindings = [...reached.keys()];
  const lent = bindings.filter((binding) => lend(binding, reached.get(binding)!));
  const wasInteractive = unit.scope.isInteractive;
  unit.scope.isInteractive = true;
  // Probes that are only counting would write.
  queueReports();
  try {
    return withStandIns(() =>
      staysSmall(evaluate, bindings) ? runPurely(evaluate, LIMIT_MS) : undefined,
    );
  } finally {
    unit.scope.isInteractive = wasInteractive;
    for (const binding of lent) binding.value = undefined;
  }
}
