// One asked-for evaluation, from the text to the Run.
import type { Statement } from '../../protocol/code';
import type { Guess } from '../../protocol/compiler-messages';
import { MAX_SOURCE_LENGTH } from '../../protocol/limits';
import type { ErrorReport } from '../api/host-types';
import type { Run } from '../api/public-types';
import { stackText } from '../api/stack-text';
import { needsOf } from '../building/needs';
import { refusalOf } from '../building/refusal';
import { enterSurroundings, type Surroundings } from '../building/surroundings';
import { remarkOn } from '../components/remarks';
import { frameworkOf } from '../components/script-blocks';
import type { Document } from '../documents/document';
import { withNeededDeclarations } from '../documents/needed-declarations';
import { pick, type Picked } from '../documents/picking';
import type { Spot } from '../documents/placements';
import { scriptedAnswers } from '../input/scripted-answers';
import { Entry, type Content } from '../margin/entry';
import { spotAt } from '../margin/error-notes';
import { Execution } from '../margin/execution';
import { oneHit } from '../margin/hits';
import { showRefusal } from '../margin/refusal';
import { CompilerFailure } from '../processes/compiler-process';
import type { RunListener, Session } from '../session/session';
import { tooLarge } from '../text/read-text';
import { Snippet } from '../text/snippet';
import type { Snapshot } from '../text/tracked-text';
import { refusalOfFlow } from '../toolchains/platforms';
import { ToolchainFailure } from '../toolchains/toolchain';
import type { Workspace } from '../workspace';
import { compileStatements, noteFormOf } from './compile-statements';
import type { EvaluationRequest } from './request';
import { lagOf } from './selection-lag';

type SessionSource = (wanted?: 'fresh') => Promise<Session>;

export class Evaluation implements RunListener {
  readonly result: Promise<Run>;
  /** The statement that the worker is in. */
  private current: Execution | undefined;
  private readonly snapshot: Snapshot;
  private readonly executions = new Map<Picked, Execution>();
  private readonly ran: number[] = [];
  private guess: Promise<Guess | undefined> | undefined;
  private value: string | undefined;
  private isOver = false;
  private settle: { resolve(run: Run): void; reject(error: unknown): void } | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly document: Document,
    private readonly request: EvaluationRequest,
    session: SessionSource,
  ) {
    this.snapshot = document.now;
    this.result = new Promise((resolve, reject) => (this.settle = { resolve, reject }));
    const turn = document.lastRun;
    document.lastRun = Promise.allSettled([turn, this.result]).then(() => {});
    this.perform(turn, session).catch((error: unknown) => {
      if (error instanceof CompilerFailure) return this.refuse('RangeError', error.message);
      if (error instanceof ToolchainFailure)
        return this.refuse(...refusalOf(error, document, this.snapshot));
      this.settle?.reject(error);
      return this.end('error');
    });
  }

  /** The statement to blame if the run is cut short now. */
  get foremost(): Execution | undefined {
    return this.current ?? [...this.executions.values()].find(({ tint }) => tint === 'pending');
  }

  private get isFresh(): boolean {
    const { request } = this;
    const wantsFresh =
      request.kind === 'profile' || (request.kind === 'evaluate' && request.isFresh);
    return !!wantsFresh && !request.selections;
  }

  started(execution: Execution): void {
    this.current = execution;
    this.ran.push(execution.snippet.firstLine);
  }

  finished(execution: Execution, value: string | undefined): void {
    this.current = undefined;
    this.value = value;
    const { kind, home } = this.request;
    if (home) for (const name of execution.statement.declares) home.scope.declareOutside(name);
    else {
      if (kind !== 'inCall') this.document.scope.add(execution.statement, kind === 'record');
      this.document.scope.evaluatedText = this.snapshot.text;
    }
    this.workspace.margin.setTint(execution, 'done');
  }

  done(error: ErrorReport | undefined): void {
    this.end(error ? 'error' : 'ok', error);
  }

  end(status: Run['status'], error?: ErrorReport): void {
    if (this.isOver) return;
    this.isOver = true;
    const { margin } = this.workspace;
    for (const execution of this.executions.values()) {
      if (execution.tint !== 'pending') continue;
      if (execution === this.current || execution.entries.size) margin.setTint(execution, 'failed');
      else margin.forget(execution);
    }
    const value = status === 'ok' ? this.value : undefined;
    const ran = this.ran.sort((a, b) => a - b);
    this.settle?.resolve({
      status,
      ran,
      ...(value !== undefined && { value }),
      ...(error && { error }),
    });
  }

  private executionOf(statement: Picked): Execution {
    let execution = this.executions.get(statement);
    if (!execution) {
      const snippet = new Snippet(this.document, this.snapshot, statement);
      const { key, kind, declares, isPart = false } = statement;
      execution = new Execution(this.document, snippet, { key, kind, declares }, isPart);
      this.executions.set(statement, execution);
      this.workspace.margin.announce([execution]);
    }
    return execution;
  }

  private async perform(turn: Promise<unknown>, sessionNow: SessionSource): Promise<void> {
    const { workspace, document } = this;
    const { kind, selections } = this.request;
    const { text } = this.snapshot;
    if (text.length > MAX_SOURCE_LENGTH) return this.refuse('RangeError', tooLarge(document.name));
    const outlined = this.outlineAndRefresh();
    // The worker starts while the compiler works.
    const early = sessionNow();
    early.catch(() => {});
    const statements = await outlined;
    const { dialect } = workspace.traitsOf(document, text);
    const context = { text, statements, dialect, compiler: workspace.compiler };
    const picked = selections
      ? await pick(selections, context)
      : kind === 'empty'
        ? []
        : statements;
    const problem = picked.find(({ error }) => error)?.error;
    if (problem)
      return this.refuse(
        'SyntaxError',
        refusalOfFlow(
          text,
          workspace.toolchains.projectOf(document.file)?.tool === 'react-native',
        ) ?? problem.message,
        spotAt(document, this.snapshot, problem.offset),
      );
    const asked = picked.filter(({ kind }) => kind !== 'type');
    if (this.isOver || (selections && !asked.length)) return this.end('ok');
    for (const statement of asked)
      this.executionOf(statement).isSingledOut = !!selections && asked.length <= selections.length;

    await turn;
    await early;
    const session = this.isOver ? undefined : await sessionNow(this.isFresh ? 'fresh' : undefined);
    if (session && !this.isOver) await this.run(session, asked, statements);
    return undefined;
  }

  /** The compiler need not wait while the configuration is checked, as that has seldom changed. */
  private outlineAndRefresh(): Promise<readonly Statement[]> {
    const dialectNow = (): object =>
      this.workspace.traitsOf(this.document, this.snapshot.text).dialect;
    const [assumed, outlined] = [dialectNow(), this.outline()];
    this.workspace.refreshConfiguration();
    if (dialectNow() === assumed) return outlined;
    outlined.catch(() => {});
    return this.outline();
  }

  /** Nesting that the compiler dies of, somewhere else in the file, does not block a selection. */
  private outline(): Promise<readonly Statement[]> {
    const onAsked = (start: number): void => this.askForGuess(start);
    return this.workspace
      .outlineOf(this.document, this.snapshot.text, onAsked)
      .catch((error: unknown) => {
        const hasText = this.request.selections?.every(({ start, end }) => start < end);
        if (hasText && error instanceof CompilerFailure && !this.isOver) return [];
        throw error;
      });
  }

  private askForGuess(shift: number): void {
    const { workspace, request } = this;
    const { text } = this.snapshot;
    const [{ start, end } = { start: 0, end: text.length }, another] = request.selections ?? [];
    const isPlain = request.kind === 'evaluate' || request.kind === 'console';
    if (!isPlain || another || workspace.target.can.forwardCalls) return;
    const { dialect, ...traits } = workspace.traitsOf(this.document, text);
    const { isStrict } = request.kind === 'console' ? request : traits;
    const span = { start: start - shift, end: end - shift };
    this.guess = workspace.compiler
      .call('guess', { span, dialect, isStrict })
      .catch(() => undefined);
  }

  private async run(
    session: Session,
    asked: readonly Picked[],
    statements: readonly Statement[],
  ): Promise<void> {
    const { workspace, document } = this;
    const { text } = this.snapshot;
    const { request } = this;
    const { kind, home = document } = request;
    const isWholeFile = !request.selections;
    const records = kind === 'record';
    const inCall = request.kind === 'inCall' ? request.call : undefined;
    const entered = request.kind === 'console' ? request : undefined;
    if (!isWholeFile) await session.modules.catchUp(home);
    const surroundings = await this.enter(home, statements);
    if (records) {
      session.modules.startRecording(document);
      document.scope.forgetUnrecorded(statements);
    }
    const addsNeeded =
      !isWholeFile &&
      !inCall &&
      kind !== 'example' &&
      home === document &&
      (records || workspace.options.runDeclarations !== false);
    const completed = (picked: readonly Picked[]): readonly Picked[] =>
      addsNeeded
        ? withNeededDeclarations(picked, this.mayRunUnasked(statements), document.scope)
        : picked;
    let chosen = completed(asked);
    const mayLag =
      request.kind === 'evaluate' &&
      !isWholeFile &&
      !document.isLive &&
      workspace.target.can.rerunCode;
    let lag = mayLag
      ? await lagOf(workspace, document, this.snapshot, { asked, running: chosen, statements })
      : undefined;
    if (lag && request.kind === 'evaluate' && request.addsDependencies) {
      const more = lag.statements.filter(
        (each) => !asked.some(({ start }) => start === each.start),
      );
      chosen = completed([...more, ...asked].sort((a, b) => a.start - b.start));
      lag = undefined;
    }
    const all = document.inRunningOrder(chosen, text);
    if (this.isOver) return undefined;
    const running = all.map((statement) => ({
      statement,
      snippet: this.executionOf(statement).snippet,
    }));
    const compiled = await compileStatements(
      {
        document,
        text,
        statements,
        running,
        isWholeFile,
        records: records || (workspace.target.can.forwardCalls && !inCall),
        isLive: request.kind === 'example' && request.showsAll,
        scopeFile: home.file,
        isStrict: entered?.isStrict,
        surroundings,
        guess: this.guess,
        isInScope: (name) =>
          all.some(({ locals }) => locals?.includes(name)) ||
          (!isWholeFile && home.scope.declarerOf(name) !== undefined),
      },
      workspace,
      session.placements,
    );
    if ('problem' in compiled)
      return this.refuse('SyntaxError', compiled.problem.message, compiled.spot);
    await session.modules.check(home);
    if (this.isOver) return session.placements.remove(compiled.chunk.id);
    if (session.worker.hasExited) return this.end('exited');

    const executions = all.map((statement) => this.executionOf(statement));
    const spans = executions.map(({ snippet }) => (home === document ? snippet.span : undefined));
    session.modules.handlers.number(compiled.chunk, spans);
    const superseded = workspace.margin.makeRoom(document, executions, isWholeFile);
    for (const statement of inCall || home !== document ? [] : all) this.warnOfLocals(statement);
    if (lag) this.remark(asked.at(-1)!, lag.reason, 'runDependencies');
    if (compiled.remark && all[0]) this.remark(all.at(-1)!, compiled.remark);
    if (frameworkOf(document.file) && workspace.target.can.rerunCode)
      for (const each of all) this.remark(each, remarkOn(each, text.slice(each.start, each.end)));
    document.scope.tidy(statements);
    if (isWholeFile && !frameworkOf(document.file))
      session.modules.ranWhole(document, text, records);
    if (isWholeFile) session.dropLive(document);
    const message = {
      type: 'run' as const,
      chunk: compiled.chunk,
      isWholeFile,
      isFresh: this.isFresh,
      environment: surroundings.environment,
      stdin: { answers: this.answersFor(asked, statements), canAsk: workspace.asking.canAsk },
      profiles: kind === 'profile',
      records: records ? workspace.recordingBytes : undefined,
      inCall: inCall && {
        ...inCall,
        locals: [...new Set(all.flatMap(({ locals = [] }) => locals))],
      },
      statements: all.map((statement, at) => ({
        execution: executions[at]!.id,
        ...noteFormOf(statement),
        prints: entered?.prints,
      })),
      supersedes: superseded.map(({ id }) => id),
      changed: session.modules.takeChanged(),
    };
    return session.run(message, this, executions);
  }

  private async enter(home: Document, statements: readonly Statement[]): Promise<Surroundings> {
    const { workspace, document } = this;
    const { text } = this.snapshot;
    // A console's input goes where its scope's file does, if that has any code.
    const homeText = home === document ? text : home.now.text || text;
    const outline =
      homeText === text ? statements : await workspace.outlineOf(home, homeText).catch(() => []);
    const surroundings = await enterSurroundings(
      home,
      { text: homeText, statements: outline },
      workspace,
      { text, statements },
    );
    if (!home.scope.isOfOldToolchain || home !== document) return surroundings;
    home.scope.isOfOldToolchain = false;
    for (const statement of statements) {
      const { build } = needsOf({ text, statements, running: [statement] }, surroundings.project);
      if (build !== 'none') for (const name of statement.declares) home.scope.forget(name);
    }
    return surroundings;
  }

  /** Where code may not run again, that holds for an edited declaration too. Of Node's modules, nothing is known. */
  private mayRunUnasked(statements: readonly Statement[]): readonly Statement[] {
    const { can } = this.workspace.target;
    if (can.rerunCode) return statements;
    const isNew = (name: string): boolean => this.document.scope.declarerOf(name) === undefined;
    return can.loadModules ? statements.filter(({ declares }) => declares.every(isNew)) : [];
  }

  private answersFor(
    asked: readonly Picked[],
    statements: readonly Statement[],
  ): string[] | undefined {
    const start = statements.findLast(({ end }) => end <= (asked[0]?.start ?? 0))?.end ?? 0;
    return scriptedAnswers(
      this.snapshot.text,
      this.request.selections && { start, end: asked.at(-1)?.end ?? 0 },
    );
  }

  private warnOfLocals(statement: Picked): void {
    const { locals = [] } = statement;
    if (!locals.length) return;
    const names = `${locals.join(', ')} ${locals.length > 1 ? 'are locals' : 'is a local'}`;
    this.remark(statement, `${names} here, but the selection runs at the top level`);
  }

  private remark(statement: Picked, text: string | undefined, offer?: Content['offer']): void {
    const entry =
      text && Entry.after(this.executionOf(statement), { kind: 'info', hits: oneHit(text), offer });
    if (entry) this.workspace.margin.add(entry);
  }

  /** Ends the run before anything has run. */
  private refuse(name: string, message: string, at?: Spot): void {
    if (this.isOver) return;
    const { document, workspace } = this;
    const spot = at ?? spotAt(document, this.snapshot, this.request.selections?.[0]?.start ?? 0);
    const report = showRefusal(workspace.margin, name, message, spot);
    workspace.print({ stream: 'stderr', text: stackText(report) });
    this.end('error', report);
  }
}
