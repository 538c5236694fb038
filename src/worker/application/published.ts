// The scopes that an application publishes with `point`. Each is reached through the application's
// own `eval`, as it was when the program last passed that point.
import path from 'node:path';
import type { BindingKind } from '../../protocol/code';
import { isName } from '../../protocol/patterns';
import { internalSlots } from '../../runtime/inspection';
import { isObject, realm } from '../../runtime/realm';
import { Binding } from '../../runtime/scopes/binding';
import type { Scope } from '../../runtime/scopes/scope';
import { application } from '../host/node';
import { ModuleScope } from '../modules/module-scope';
import type { Unit } from '../modules/unit';
import { unitOf } from '../modules/units';

type Evaluate = (code: string) => unknown;

/** One of the application's own variables. To declare it again is to assign to it. */
class Local extends Binding {
  constructor(
    name: string,
    scope: Scope,
    private readonly evaluate: Evaluate,
  ) {
    super(name, scope);
    const read = evaluate(`() => ${name}`) as () => unknown;
    this.link({ read, probe: read });
  }

  override assign(value: unknown): void {
    (this.evaluate(`(ººvalue) => { ${this.name} = ººvalue }`) as (value: unknown) => void)(value);
  }

  override initialise(_: BindingKind, value: unknown): void {
    this.assign(value);
  }

  override hoist(): void {}
}

function isVariable(name: string, evaluate: Evaluate): boolean {
  // `code` is the parameter of the function that was handed to `point`.
  if (!isName(name) || name === /[\w$]+/.exec(String(evaluate).replace(/^function/, ''))?.[0])
    return false;
  try {
    const value = evaluate(name);
    return !(name in realm.global) || value !== Reflect.get(realm.global, name);
  } catch (error) {
    // One that is still in its dead zone is a variable all the same.
    return /before initialization/.test((error as Error).message);
  }
}

/** A direct `eval` makes V8 keep every variable around it, and the inspector can list those. */
function namesAround(evaluate: Evaluate): string[] {
  const [scopes] = internalSlots(evaluate, ['[[Scopes]]']) ?? [];
  return Array.from((scopes ?? []) as { description: string; object: object }[])
    .filter(({ description, object }) => !/^(Global|Script)/.test(description) && isObject(object))
    .flatMap(({ object }) => Object.getOwnPropertyNames(object))
    .filter((name) => !/^(º|arguments$|exports$|module$|require$|__(dir|file)name$)/.test(name));
}

class PointScope extends ModuleScope {
  private evaluate: Evaluate | undefined;

  /** Code that has been evaluated keeps the variables of the pass that it was evaluated in. */
  follow(evaluate: Evaluate): void {
    if (evaluate === this.evaluate) return;
    this.evaluate = evaluate;
    for (const [name, binding] of this.bindings) {
      if (binding instanceof Local || !binding.isDeclared) this.bindings.delete(name);
    }
    for (const name of namesAround(evaluate)) this.binding(name);
  }

  override binding(name: string): Binding {
    const { evaluate } = this;
    if (evaluate && !this.bindings.has(name) && isVariable(name, evaluate))
      this.bindings.set(name, new Local(name, this, evaluate));
    return super.binding(name);
  }
}

const fileOf = (name: string): string =>
  path.join(application!.root, `[point ${encodeURIComponent(name)}]`);

export const points = (): { name: string; file: string }[] =>
  Array.from(application?.points.keys() ?? [], (name) => ({ name, file: fileOf(name) }));

export function publishedUnit(file: string): Unit | undefined {
  const name = points().find((point) => point.file === file)?.name;
  const evaluate = name !== undefined && application?.points.get(name);
  if (!evaluate) return undefined;
  const unit = unitOf(file);
  const scope = unit.scope instanceof PointScope ? unit.scope : new PointScope(unit.scope.own);
  scope.follow(evaluate);
  unit.scope = scope;
  unit.thisValue = () => evaluate('this');
  return unit;
}
