// A live file's statements as one worker has them, and the executions whose notes stand for them.
import type { Statement } from '../../protocol/code';
import type { WorkerEvent } from '../../protocol/worker-messages';
import type { ErrorReport } from '../api/host-types';
import type { Document } from '../documents/document';
import { Entry } from '../margin/entry';
import { Execution } from '../margin/execution';
import { oneHit } from '../margin/hits';
import type { Margin } from '../margin/margin';
import type { LiveListener } from '../session/session';
import type { Snippet } from '../text/snippet';
import { reasonText } from './reasons';

export interface LiveStatement {
  readonly id: number;
  readonly identity: string;
  readonly snippet: Snippet;
  readonly outline: Pick<Statement, 'key' | 'declares' | 'kind' | 'specifiers'>;
  /** Its chunk, and the offsets in that chunk's source at which running is traced. */
  traced?: { chunk: number; points: number[] };
  /** What Gloss has to say of it, each time that it runs. */
  remark?: string;
  execution?: Execution;
  /** An earlier execution, of it or of what it is an edit of, whose notes stay until it has run. */
  former?: Execution;
  outcome?: { value?: string } | { error: () => ErrorReport } | 'timed out' | 'cut' | 'held';
}

export class LiveFile implements LiveListener {
  statements: LiveStatement[] = [];
  readonly byId = new Map<number, LiveStatement>();
  readonly byExecution = new WeakMap<Execution, LiveStatement>();
  /** What all its code was compiled under. When that changes, it starts anew. */
  mode = '';
  /** A plugin has added imports of modules that may change, which no statement stands for. */
  hasAddedImports = false;
  /** The text of its last update. */
  text: string | undefined;
  /** The worker has yet to hear of it, or has lost it. */
  isFirst = true;
  /** The statement past which a run does not get. */
  stop: LiveStatement | undefined;
  /** What was evaluated in the file before it went live, whose leftovers are still open. */
  superseded: Execution[] = [];
  /** Executions whose standing is not `current`. */
  private readonly demoted = new Set<Execution>();

  constructor(
    readonly document: Document,
    private readonly margin: Margin,
    readonly unsettled: () => void,
  ) {}

  began({
    statement: id,
    execution: executionId,
    reason,
  }: WorkerEvent & { type: 'turn' }): Execution | undefined {
    const statement = this.byId.get(id);
    if (!statement) return undefined;
    const execution = new Execution(
      this.document,
      statement.snippet,
      statement.outline,
      false,
      executionId,
    );
    execution.tint = undefined;
    execution.reason = () => {
      const span = this.byId.get(reason.statement ?? NaN)?.snippet.span;
      return reasonText(reason, span && this.document.now.lines.lineAt(span.start));
    };
    this.retire(statement, statement);
    statement.execution = execution;
    statement.outcome = 'cut';
    this.byExecution.set(execution, statement);
    this.margin.announce([execution]);
    this.margin.clearSelectionsIn(execution);
    if (statement.remark)
      this.margin.add(Entry.after(execution, { kind: 'info', hits: oneHit(statement.remark) }));
    return execution;
  }

  ended(execution: Execution, outcome: LiveStatement['outcome']): void {
    const statement = this.byExecution.get(execution);
    if (statement?.execution !== execution || statement.outcome === 'held') return;
    statement.outcome = outcome;
    if (outcome !== 'cut') this.retire(statement, undefined, 'former');
  }

  failed(execution: Execution, error: () => ErrorReport): void {
    this.ended(execution, { error });
  }

  held(execution: Execution, action: string): void {
    const statement = this.byExecution.get(execution);
    const hasEnded = statement?.outcome !== 'cut';
    this.ended(execution, 'held');
    execution.isHeld = true;
    const hits = oneHit(`Held: would ${action}. Alt+Enter runs it`);
    this.margin.add(Entry.after(execution, { kind: 'info', hits, offer: 'runHeld' }));
    if (hasEnded) this.stopAt(this.firstHeld(this.stop));
  }

  /** A callback can be held after its statement, and even the run, has ended. */
  firstHeld(stop: LiveStatement | undefined): LiveStatement | undefined {
    return this.statements.find((each) => each === stop || each.outcome === 'held') ?? stop;
  }

  doubted(execution: Execution, reason: string | undefined): void {
    execution.isDoubted = true;
    if (reason && !execution.isHeld)
      this.margin.add(Entry.after(execution, { kind: 'info', hits: oneHit(reason) }));
    this.margin.touch(this.document);
  }

  drop(): void {
    for (const statement of this.statements) this.retire(statement, undefined);
    this.statements = [];
    this.byId.clear();
    this.isFirst = true;
    this.stop = undefined;
  }

  /** Takes away a statement's notes, or has them wait, dimmed, for its heir's. */
  retire(statement: LiveStatement, heir: LiveStatement | undefined, only?: 'former'): void {
    const { former } = statement;
    const execution = only ? undefined : statement.execution;
    // One that was cut short showed less than the one before it.
    const kept =
      heir && (statement.outcome === 'cut' ? (former ?? execution) : (execution ?? former));
    statement.former = undefined;
    if (!only) statement.execution = undefined;
    for (const each of [former, execution]) {
      if (!each || each === kept) continue;
      this.demoted.delete(each);
      this.margin.forget(each, only && statement.execution);
    }
    if (!kept) return;
    heir.former = kept;
    if (kept.standing !== 'hidden') kept.standing = 'replaced';
    this.demoted.delete(kept);
  }

  /** While a slow statement runs, what stands below it may be about to change. */
  doubtAfter(running: Execution): void {
    const statement = this.byExecution.get(running);
    const below = this.statements.slice(
      statement ? this.statements.indexOf(statement) + 1 : Infinity,
    );
    for (const { execution } of below)
      if (execution?.standing === 'current') this.demote(execution, 'doubted');
    this.margin.touch(this.document);
  }

  /** A run has ended here. What lies past that keeps its results, out of sight. */
  stopAt(stop: LiveStatement | undefined): void {
    this.stop = stop;
    for (const execution of this.demoted) execution.standing = 'current';
    this.demoted.clear();
    const stopsImports = stop?.outline.kind === 'import';
    let isPast = false;
    for (const statement of stop ? this.statements : []) {
      const isImport = statement.outline.kind === 'import';
      const isUnreached =
        statement !== stop && (isImport ? isPast && stopsImports : isPast || stopsImports);
      if (isUnreached && statement.execution) this.demote(statement.execution, 'hidden');
      if (isUnreached || statement === stop) this.retire(statement, undefined, 'former');
      isPast ||= statement === stop;
    }
    this.margin.touch(this.document);
  }

  private demote(execution: Execution, standing: Execution['standing']): void {
    execution.standing = standing;
    this.demoted.add(execution);
  }
}
