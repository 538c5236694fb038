import type { Binding, BindingState } from '../../runtime/scopes/binding';
import type { Turn } from './turn';

export const isSameState = (a: BindingState, b: BindingState): boolean =>
  a.state === b.state &&
  Object.is(a.value, b.value) &&
  (a.source === b.source ||
    (!!a.source?.identity && a.source.identity() === b.source?.identity?.()));

/** What one name holds after each turn that wrote it. */
export class Timeline {
  readonly readers = new Set<Turn>();
  readonly lateReaders = new Set<Turn>();
  readonly versions = new Map<Turn, BindingState>();

  constructor(
    readonly binding: Binding,
    /** What it holds before any statement has run. */
    public initial: BindingState,
    /** It is a module's, not the live file's own. */
    readonly isShared: boolean,
  ) {}

  /** As the turn at this position finds it, or leaves it if it has written it. */
  stateAt(position: number): BindingState {
    let latest = -Infinity;
    let found = this.initial;
    for (const [turn, state] of this.versions) {
      if (turn.position > position || turn.position < latest) continue;
      [latest, found] = [turn.position, state];
    }
    return found;
  }

  isWrittenAfter(position: number): boolean {
    return [...this.versions.keys()].some((turn) => turn.position > position);
  }
}
