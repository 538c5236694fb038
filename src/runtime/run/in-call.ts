// Runs a selection with the arguments and locals that one recorded call had.
import type { RunRequest } from '../../protocol/worker-messages';
import { queue } from '../channel';
import { isObject, programError, realm } from '../realm';
import { tableOf } from '../record/log';
import { CallReader } from '../record/moments';
import { indexAt } from '../record/operations';
import type { Binding } from '../scopes/binding';
import { Scope } from '../scopes/scope';
import { Site } from '../sites';
import { preview } from '../values/preview';
import { Steps, type Module } from './steps';

/** A file's scope, with some names of its own in front. Nothing declared here outlasts the run. */
class CallScope extends Scope {
  constructor(
    private readonly outer: Scope,
    private readonly names: ReadonlySet<string>,
  ) {
    super(outer.own);
  }

  override binding(name: string): Binding {
    return this.names.has(name) ? super.binding(name) : this.outer.binding(name);
  }
}

export function stepsInCall<Unit extends Module>(
  { chunk, inCall, statements }: RunRequest,
  unit: Unit,
): Steps<Unit> {
  const { moment, statement, locals } = inCall!;
  const index = indexAt(moment);
  const { log } = index;
  const reader = new CallReader(index, moment);
  const isAsked = (event: number): boolean =>
    index.siteOf(event)?.kind === 'statement' && index.siteOf(event)?.start === statement.start;
  const passes = reader.inView().filter(isAsked);
  const at = passes.find((event) => event >= moment) ?? passes.at(-1) ?? Infinity;
  const variables = reader.variables(at, true);
  // A variable of an enclosing function may have been seen only by the call that made this one.
  for (
    let call = reader.call, parent = index.parentOf(call);
    parent;
    call = parent, parent = index.parentOf(call)
  ) {
    const [inner, outer] = [reader.call, parent].map((each) => index.siteOf(each)!);
    const isEnclosing =
      tableOf(log.siteAt(parent)) === tableOf(log.siteAt(reader.call)) &&
      outer!.start < inner!.start &&
      inner!.end <= outer!.end;
    for (const [name, event] of isEnclosing
      ? new CallReader(index, parent).variables(call, false)
      : []) {
      if (!variables.has(name)) variables.set(name, event);
    }
  }

  const declared = chunk.steps.flatMap((step) => step.declares.map(([name]) => name));
  const scope = new CallScope(unit.scope, new Set([...locals, ...declared]));
  const changed: string[] = [];
  for (const name of locals) {
    const event = variables.get(name);
    if (event === undefined) {
      const fail = (): never => {
        throw programError(
          realm.ReferenceError,
          `${name} has no recorded value in this call`,
          fail,
        );
      };
      scope.binding(name).link({ read: fail, probe: fail });
      continue;
    }
    const value = log.valueAt(event);
    scope.binding(name).initialise('let', value);
    if (isObject(value) && preview(value) !== log.textAt(event)) changed.push(name);
  }
  if (changed.length) {
    const site = new Site('info', statements.at(-1)?.execution);
    site.add(
      `${changed.join(', ')} ${changed.length > 1 ? 'have' : 'has'} changed since that call`,
    );
    queue(site.report());
  }
  const self = variables.get('this');
  return new Steps(chunk, unit, scope, () => self && log.valueAt(self));
}
