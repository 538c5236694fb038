// The files that are in live mode.
import type { LineCoverage, UpdateCause } from '../api/host-types';
import type { Run, Span } from '../api/public-types';
import type { Document } from '../documents/document';
import { statementAt } from '../documents/picking';
import { ScopeRecord } from '../documents/scope-record';
import type { Session } from '../session/session';
import type { Supervisor } from '../supervisor/supervisor';
import type { Workspace } from '../workspace';
import { coverageOf } from './coverage';
import { LiveFile, type LiveStatement } from './live-file';
import { Update } from './update';

interface State {
  file: LiveFile;
  latest?: Update;
  sent: Set<Update>;
}

export class LiveMode {
  private readonly states = new Map<Document, State>();

  constructor(
    private readonly workspace: Workspace,
    private readonly supervisor: Supervisor,
  ) {}

  /** Runs the selected statements that are held. Gives nothing, and runs no effect, if there is none. */
  async release(document: Document, selections: readonly Span[]): Promise<Run | undefined> {
    const { text } = document.now;
    await this.update(document);
    const { file } = this.states.get(document) ?? {};
    if (file?.text !== text || document.now.text !== text) return undefined;
    const outline = await this.workspace.outlineOf(document, text);
    const isSelected = ({ snippet: { span } }: LiveStatement): boolean =>
      !!span &&
      selections.some(({ start, end }) =>
        start === end
          ? statementAt(outline, text, start)?.start === span.start
          : start <= span.start &&
            end >= span.start + text.slice(span.start, span.end).replace(/;$/, '').length,
      );
    const selected = file.statements.filter(isSelected);
    if (!selected.some(({ outcome }) => outcome === 'held')) return undefined;
    const { value: _, ...run } = await this.update(document, selected);
    // The run may have stopped further down, at a statement that was not asked for.
    const { outcome } = selected.at(-1)!;
    if (typeof outcome !== 'object' || 'error' in outcome) return run;
    return {
      status: 'ok',
      ran: run.ran,
      ...(outcome.value !== undefined && { value: outcome.value }),
    };
  }

  update(document: Document, cause: UpdateCause | LiveStatement[] = 'typing'): Promise<Run> {
    const { workspace, supervisor } = this;
    if (cause === 'fresh') this.end(document);
    // A save is followed by updates for its file's change, which must not take back what it permits.
    const unasked = this.states.has(document)
      ? this.states.get(document)!.latest?.stillAsked
      : 'start';
    const asked = cause === 'typing' ? unasked : cause;
    const state = this.stateOf(document);
    const { latest: previous, sent } = state;
    // One that has not reached the worker need not.
    if (previous && !sent.has(previous)) previous.overtake();
    const liveFile = (session: Session): LiveFile => this.enter(document, state.file, session);
    // Modules are built for the side of one file at a time.
    const others = workspace.toolchains.projectOf(document.file)
      ? [...this.states.values()].filter((other) => other !== state)
      : [];
    const turn = Promise.all(others.map(({ latest }) => latest?.result));
    void supervisor.run(
      (session) =>
        (state.latest = new Update(
          document,
          { workspace, supervisor, liveFile, sent, turn, asked },
          previous,
          session,
        )),
    );
    return state.latest!.answer;
  }

  end(document: Document): void {
    const state = this.states.get(document);
    if (!state) return;
    this.states.delete(document);
    document.isLive = false;
    const { session } = this.supervisor;
    const isRunning = state.sent.size > 0;
    if (state.latest && !state.sent.has(state.latest)) state.latest.overtake();
    const leave = (): void => {
      if (session?.live.get(document) !== state.file) return;
      session.live.delete(document);
      session.worker.send({ type: 'endLive', file: document.file, keeps: true });
      document.scope = new ScopeRecord();
      for (const { execution, outcome, outline } of state.file.statements) {
        if (
          execution?.standing === 'current' &&
          typeof outcome === 'object' &&
          !('error' in outcome)
        )
          document.scope.add(outline);
      }
      this.workspace.margin.touch(document);
    };
    if (isRunning) void this.supervisor.interrupt(undefined).then(leave);
    else leave();
  }

  coverage(document: Document): LineCoverage[] {
    const file = this.states.get(document)?.file;
    const { session } = this.supervisor;
    return file && session?.live.get(document) === file
      ? coverageOf(file, this.workspace.margin, session.placements)
      : [];
  }

  private stateOf(document: Document): State {
    let state = this.states.get(document);
    if (state) return state;
    const again = (): void => {
      if (this.states.has(document) && document.now.text === file.text)
        this.update(document).catch(() => {});
    };
    const file: LiveFile = new LiveFile(document, this.workspace.margin, again);
    this.states.set(document, (state = { file, sent: new Set() }));
    document.isLive = true;
    return state;
  }

  /** A worker that has not seen the file starts it from nothing, and what was evaluated in it goes. */
  private enter(document: Document, file: LiveFile, session: Session): LiveFile {
    if (session.live.get(document) === file) return file;
    session.live.set(document, file);
    file.isFirst = true;
    if (!file.statements.length)
      file.superseded = this.workspace.margin.makeRoom(document, [], true);
    return file;
  }
}
