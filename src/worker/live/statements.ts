// A live file's statements, and how an edit changes them.
import type { BindingKind, Step } from '../../protocol/code';
import type { LiveRequest, LiveStatementCode } from '../../protocol/worker-messages';
import type { Steps } from '../../runtime/run/steps';
import { ABSENT, type BindingState } from '../../runtime/scopes/binding';
import type { Scope } from '../../runtime/scopes/scope';
import type { Unit } from '../modules/unit';
import type { Invalidation } from './invalidation';
import { declareExports } from './live-exports';
import type { Observer } from './observer';
import { Tape } from './replay/tape';
import { isSameState } from './timeline';
import type { Statement } from './turn';

const stepsOf = ({ steps, indices }: Pick<Statement, 'steps' | 'indices'>): Step[] =>
  indices.map((index) => steps.chunk.steps[index]!);

const declarationsOf = (statement: Statement): [string, BindingKind][] =>
  stepsOf(statement).flatMap(
    ({ declares, import: code }) =>
      code?.names.map(([name]): [string, BindingKind] => [name, 'const']) ?? declares,
  );

export class Statements {
  /** In the file's order. */
  private list: Statement[] = [];
  readonly byId = new Map<number, Statement>();
  private readonly declared = new Map<string, BindingKind[]>();
  /** What deleted statements had recorded, which a statement that was moved finds again. */
  private readonly spareTape = new Tape();

  constructor(private readonly scope: Scope) {}

  /** What a name holds before any statement has run. */
  initialOf(name: string): BindingState {
    const kinds = this.declared.get(name);
    if (!kinds?.length) return { state: 'unbound' };
    if (!kinds.includes('var')) return { state: 'uninitialised' };
    const own = this.scope.own(name);
    return { state: 'var', value: own === ABSENT ? undefined : own };
  }

  forgetRecords(): Statement[] {
    this.spareTape.forget();
    return this.list.filter(({ tape }) => tape.forget());
  }

  apply(
    { edit }: LiveRequest,
    steps: Steps<Unit> | undefined,
    observer: Observer,
    plan: Invalidation,
  ): void {
    const groups = new Map<number, number[]>();
    steps?.chunk.steps.forEach(
      ({ statement }, index) =>
        groups.get(statement)?.push(index) ?? groups.set(statement, [index]),
    );
    const fresh = edit.statements.map((each) =>
      typeof each === 'number'
        ? this.byId.get(each)!
        : this.create(each, steps!, groups.get(each.at) ?? []),
    );
    const kept = new Set(fresh);
    const removed = this.list
      .slice(edit.start, edit.start + edit.count)
      .filter((each) => !kept.has(each));
    const added = fresh.filter(({ code }) => !this.byId.has(code.id));
    if (!removed.length && !added.length) return;

    // A function or an import that is added runs before all the rest.
    const next = this.list.slice(edit.start).find(({ rank }) => rank === 2)?.position ?? Infinity;
    const first = added.some(({ rank }) => rank < 2) ? 0 : next;
    plan.firstEdited = removed.reduce(
      (least, each) => Math.min(least, each.position),
      Math.min(plan.firstEdited, first),
    );
    const heirs = new Map(added.map((statement) => [statement.code.replaces, statement]));
    for (const old of removed) this.remove(old, heirs.get(old.code.id), plan);
    this.redeclare(removed, added, observer, plan);
    this.list = this.list
      .slice(0, edit.start)
      .concat(fresh, this.list.slice(edit.start + edit.count));
    for (const { code } of removed) this.byId.delete(code.id);
    if ([...removed, ...added].flatMap(stepsOf).some((step) => step.exports ?? step.import))
      declareExports(observer.unit, this.list.flatMap(stepsOf));
    const ranks: Statement[][] = [[], [], []];
    for (const statement of this.list) ranks[statement.rank]!.push(statement);
    plan.order = ranks.flat();
    plan.next = 0;
    plan.order.forEach((statement, position) => (statement.position = position));
    for (const statement of added) {
      this.byId.set(statement.code.id, statement);
      plan.firstEdited = Math.min(plan.firstEdited, statement.position);
      plan.schedule(statement, { kind: statement.code.replaces === undefined ? 'new' : 'edited' });
    }
  }

  private create(code: LiveStatementCode, steps: Steps<Unit>, indices: number[]): Statement {
    const own = stepsOf({ steps, indices });
    const earlier = this.byId.get(code.replaces ?? NaN);
    return {
      code,
      steps,
      indices,
      rank: code.kind === 'function' ? 0 : own.some((step) => step.import) ? 1 : 2,
      isAsync: own.some((step) => step.isAsync),
      tape: earlier?.tape ?? new Tape(this.spareTape),
      position: -1,
      turn: undefined,
      former: new Map(),
      reason: undefined,
      defers: earlier?.defers ?? false,
    };
  }

  private remove(old: Statement, heir: Statement | undefined, plan: Invalidation): void {
    const { turn } = old;
    if (turn) plan.invalidate(turn, { kind: 'edited' }, true);
    // What a module did as it loaded is part of a fresh run only while something imports it.
    const staysImported = heir && String(heir.code.specifiers) === String(old.code.specifiers);
    if (turn?.ranUnits.length && !staysImported) plan.reload(turn.ranUnits);
    if (!heir) old.tape.handOver();
    if (heir?.rank === old.rank) heir.former = old.former;
    else for (const timeline of old.former.keys()) plan.changed(timeline, old.position, turn);
  }

  private redeclare(
    removed: readonly Statement[],
    added: readonly Statement[],
    observer: Observer,
    plan: Invalidation,
  ): void {
    const gone = removed.flatMap(declarationsOf);
    const come = added.flatMap(declarationsOf);
    for (const [name, kind] of gone)
      this.declared.get(name)?.splice(this.declared.get(name)!.indexOf(kind), 1);
    for (const [name, kind] of come)
      if (!this.declared.get(name)?.push(kind)) this.declared.set(name, [kind]);
    for (const [name] of [...gone, ...come]) {
      const binding = this.scope.bindings.get(name);
      const timeline = binding && observer.timelineOf(binding);
      const initial = this.initialOf(name);
      if (!timeline || isSameState(timeline.initial, initial)) continue;
      timeline.initial = initial;
      plan.changed(timeline, -1, undefined);
    }
  }
}
