// Test runs as a place where code runs: which files are tests, whose turn it is, and their margin.
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { SyntaxProblem } from '../../protocol/code';
import type { TestOutline } from '../../protocol/instrumented';
import { LIVE_TIMEOUT_MS, MAX_SOURCE_LENGTH } from '../../protocol/limits';
import type { TestPlan } from '../../protocol/test-messages';
import { stateFolder } from '../../system/state-folder';
import { TESTS } from '../api/capabilities';
import type { LineCoverage, UpdateCause } from '../api/host-types';
import type { Run, Span } from '../api/public-types';
import { stackText } from '../api/stack-text';
import type { Document } from '../documents/document';
import { spotAt } from '../margin/error-notes';
import { Margin } from '../margin/margin';
import { showRefusal } from '../margin/refusal';
import type { Reachable } from '../supervisor/ask-worker';
import { INTERRUPTED } from '../supervisor/supervisor';
import type { Snapshot } from '../text/tracked-text';
import type { Workspace } from '../workspace';
import { dueTests, isSuperseded } from './affected';
import { choose, lineageOf, MarkedText, markSelection, skippedFor, type Choice } from './choice';
import { coverageOf } from './coverage';
import { TestedModules } from './modules';
import { RunNotes } from './run-notes';
import { findRunner, guessRunner, isNamedAsTest, type Runner } from './runners/find-runner';
import { Runners } from './runners/runners';
import { UnsavedTexts } from './runners/unsaved-texts';
import { basisOf, hasOtherFiles, TestFile, type Outcome } from './test-file';
import { TestRun } from './test-run';

const MAY_HAVE_TESTS =
  /(?<![.\w$])[xf]?(describe|it|test|suite|context|specify)(\.\w+)*[(`]|['"](node:test|vitest|@jest\/globals)['"]/;

export type TestRequest =
  | { kind: 'evaluate' | 'record'; selections?: readonly Span[] }
  | { kind: 'update'; cause: UpdateCause };

/** A test file as it was when it was asked for. */
interface Asked {
  file: TestFile;
  snapshot: Snapshot;
  outline: TestOutline;
  runner: Runner;
  request: TestRequest;
  choice: Choice;
  /** It has been interrupted, or a newer update has come. */
  isDropped: boolean;
}

export class TestTarget implements Reachable {
  readonly margin: Margin;
  private readonly modules: TestedModules;
  private readonly runners: Runners;
  private readonly unsaved: UnsavedTexts;
  private readonly files = new Map<Document, TestFile>();
  private readonly pending = new Set<Asked>();
  private turn: Promise<unknown> = Promise.resolve();
  private last: { asked: Asked; run: TestRun } | undefined;
  private interrupts = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly events: { notes(document: Document): void; status(): void; recorded(): void },
  ) {
    this.margin = new Margin(TESTS, events.notes);
    this.modules = new TestedModules(workspace);
    this.runners = new Runners(workspace, events.status);
    this.unsaved = new UnsavedTexts(workspace);
  }

  get session(): Reachable['session'] {
    const { process } = this.runners;
    return process?.isResting
      ? { worker: process, placements: this.modules.placements }
      : undefined;
  }

  get isRunning(): boolean {
    return this.pending.size > 0;
  }

  /** The runner whose process is there. */
  get runner(): string | undefined {
    const { process, title } = this.runners;
    return process?.runs && !process.hasExited ? title : undefined;
  }

  /** A quick look, which spares other files the wait for a better one. */
  mayTake(document: Document): boolean {
    const { toolchains, options } = this.workspace;
    const { text } = document.now;
    const isScript = !document.isMarkdown && text.length <= MAX_SOURCE_LENGTH;
    return isScript && !toolchains.isOff && !options.restricted && MAY_HAVE_TESTS.test(text);
  }

  /** Gives nothing, and runs nothing, if it is not for a test runner. */
  async take(document: Document, request: TestRequest): Promise<Run | undefined> {
    const { workspace, interrupts } = this;
    const snapshot = document.now;
    const { text } = snapshot;
    workspace.refreshConfiguration();
    const { dialect } = workspace.traitsOf(document, text);
    const outlining = workspace.compiler.call('outlineTests', { text, dialect });
    const selections = request.kind === 'update' ? undefined : request.selections;
    if (!selections) this.startEarly(document);
    const outline = await outlining.catch(() => undefined);
    if (outline && 'error' in outline)
      return this.takeBroken(document, snapshot, outline.error, selections);
    const runner = outline && findRunner(document.file, outline, workspace.documents.realRoot);
    // A set-up file may define its own `test`.
    if (!outline || !runner || (typeof runner === 'string' && workspace.options.preload))
      return undefined;
    const statements = selections ? await workspace.outlineOf(document, text) : [];
    const choice = choose(selections, outline.sites, { text, statements });
    if (!choice) return undefined;
    const at = outline.sites[choice.sites?.[0] ?? 0]!.start;
    if (typeof runner === 'string') return this.refuse(document, snapshot, 'Error', runner, at);
    if (runner.name !== 'node' && !existsSync(document.file)) {
      const message = `${runner.title} runs only a file that is on the disk. Save ${path.basename(document.file)} once.`;
      return this.refuse(document, snapshot, 'Error', message, at);
    }
    const file = this.files.get(document) ?? new TestFile(document, this.margin);
    this.files.set(document, file);
    const isDropped = interrupts !== this.interrupts;
    return this.queue({ file, snapshot, outline, runner, request, choice, isDropped });
  }

  async list(document: Document): Promise<{ titles: string[]; start: number }[]> {
    const { text } = document.now;
    const { dialect } = this.workspace.traitsOf(document, text);
    const outline = await this.workspace.compiler.call('outlineTests', { text, dialect });
    if ('error' in outline) throw new SyntaxError(outline.error.message);
    const { sites } = outline;
    return sites.flatMap(({ kind, start }, at) => {
      const titles = lineageOf(sites, at).map((each) => sites[each]!.title);
      return kind === 'hook' ? [] : { titles: titles.reverse(), start };
    });
  }

  textChanged(document: Document): void {
    if (document.isGiven || !this.isRunning) this.runners.process?.edited.add(document.file);
    this.margin.touch(document);
    for (const file of this.files.values()) file.review();
  }

  coverage(document: Document): LineCoverage[] {
    return coverageOf(document, this.files.values(), this.margin);
  }

  /** The files that the tests have loaded or read. */
  importedFiles(): string[] {
    const bases = [...this.files.values()].flatMap(({ outcomes }) =>
      outcomes.map(({ basis }) => basis),
    );
    const names = [...new Set(bases)].flatMap(({ texts, stamps }) => [
      ...[...texts.keys()].map(({ name }) => name),
      ...stamps.keys(),
    ]);
    return [...new Set(names)];
  }

  endLive(document: Document): void {
    const file = this.files.get(document);
    if (file) Object.assign(file, { isLive: false, lastUpdate: undefined });
    this.dropUpdatesOf(document);
  }

  /** Its editor has closed. */
  release(document: Document): void {
    if (this.files.has(document)) return this.clear(document);
    const before = document.now;
    // Without its unsaved text, what the tests made of that is stale.
    if (this.files.size && existsSync(document.file)) document.read();
    if (document.now !== before) this.textChanged(document);
  }

  /** A test file's notes go from the code that it called, too. */
  clear(document: Document | undefined): void {
    for (const file of this.files.values()) {
      if (!document || file.document === document) {
        file.forget(file.outcomes);
        file.lastUpdate = undefined;
      }
      for (const { reached } of file.isLive ? [] : file.outcomes)
        for (const module of reached.keys())
          if (module.document === document) reached.delete(module);
    }
    this.margin.clear(document);
  }

  async interrupt(): Promise<void> {
    this.interrupts++;
    for (const asked of this.pending) asked.isDropped = true;
    this.last?.run.stop(INTERRUPTED);
    await this.turn;
  }

  async stop(): Promise<void> {
    await this.interrupt();
    this.last?.run.notes.loseValues();
    for (const file of this.files.values()) file.lastUpdate = undefined;
    await this.runners.stop();
  }

  /** Node starts while the file is parsed. It runs nothing of the project's until it has a plan. */
  private startEarly({ file, now }: Document): void {
    if (this.runners.process || this.isRunning) return;
    const runner = guessRunner(file, now.text, this.workspace.documents.realRoot);
    if (runner)
      this.turn = this.turn.then(() => this.runners.processFor(runner, true)).catch(() => {});
  }

  /** While its test file is half typed, the notes of the last run stay, and say that they are stale. */
  private takeBroken(
    document: Document,
    snapshot: Snapshot,
    { message, offset }: SyntaxProblem,
    selections: readonly Span[] | undefined,
  ): Run | undefined {
    const isTestFile = this.files.has(document) || isNamedAsTest(path.basename(document.file));
    if (!isTestFile || selections?.every(({ start, end }) => start < end)) return undefined;
    this.dropUpdatesOf(document);
    return this.refuse(document, snapshot, 'SyntaxError', message, offset);
  }

  private refuse(
    document: Document,
    snapshot: Snapshot,
    name: string,
    message: string,
    offset: number,
  ): Run {
    const error = showRefusal(this.margin, name, message, spotAt(document, snapshot, offset));
    this.workspace.print({ stream: 'stderr', text: stackText(error) });
    return { status: 'error', ran: [], error };
  }

  private dropUpdatesOf(document: Document): void {
    for (const asked of this.pending) {
      if (asked.file.document !== document || asked.request.kind !== 'update') continue;
      // What a save has permitted is not cut short.
      if (asked.request.cause !== 'typing') continue;
      asked.isDropped = true;
      if (this.last?.asked === asked) this.last.run.overtake();
    }
  }

  private queue(asked: Asked): Promise<Run> {
    if (asked.request.kind === 'update') this.dropUpdatesOf(asked.file.document);
    this.pending.add(asked);
    this.events.status();
    const result = this.turn
      .then(() => this.perform(asked))
      .finally(() => {
        this.pending.delete(asked);
        this.events.status();
      });
    this.turn = result.catch(() => {});
    return result;
  }

  private async perform(asked: Asked): Promise<Run> {
    if (asked.isDropped) return { status: 'interrupted', ran: [] };
    const { file, snapshot, outline, request } = asked;
    const { document } = file;
    this.margin.dropRefusals(document);
    if (request.kind !== 'update') {
      // The code that the tests call is to show the values of these alone.
      for (const other of this.files.values()) if (!other.isLive) other.withdraw();
      return this.run(asked, asked.choice.sites, false);
    }
    const isFirst = !file.isLive;
    file.isLive = true;
    this.readAgain(file);
    const isTyped = request.cause === 'typing';
    const { lastUpdate: last } = file;
    const basis = basisOf(document, snapshot, outline, document.recordsLive);
    const isAsItWas =
      last?.text === snapshot.text &&
      last.basis.isRecorded === basis.isRecorded &&
      file.stands(last.basis) &&
      !hasOtherFiles(last.basis);
    if (isAsItWas && isTyped) return this.resultOf(file.outcomes, last.isCut);
    const mustAll = isFirst || request.cause === 'fresh';
    const due = mustAll
      ? undefined
      : dueTests(file, { outline, basis, text: snapshot.text }, !isTyped);
    file.review();
    if (due?.length === 0) return this.resultOf(file.outcomes, false);
    return this.run(asked, due, isTyped && !isFirst);
  }

  private readAgain({ outcomes }: TestFile): void {
    for (const document of new Set(outcomes.flatMap(({ basis }) => [...basis.texts.keys()])))
      try {
        this.workspace.read(document);
      } catch {
        // It has been removed.
        document.set('');
      }
  }

  private resultOf(outcomes: readonly Outcome[], isCut: boolean): Run {
    const error = isCut ? undefined : RunNotes.failureIn(outcomes);
    return {
      status: isCut ? 'interrupted' : error ? 'error' : 'ok',
      ran: [],
      ...(error && { error }),
    };
  }

  private async markedText({
    file: { document },
    snapshot: { text },
    choice,
    runner,
    request,
  }: Asked): Promise<MarkedText | SyntaxProblem> {
    const span = request.kind === 'evaluate' && choice.selection;
    if (!span) return new MarkedText(text);
    const { dialect } = this.workspace.traitsOf(document, text);
    const how = await this.workspace.compiler.call('selectInTest', { text, dialect, span });
    const checksTypes = dialect.language.startsWith('ts') && runner.name !== 'vitest';
    return 'error' in how ? how.error : markSelection(text, span, how, checksTypes);
  }

  private async run(
    asked: Asked,
    chosen: number[] | undefined,
    isTyped: boolean,
    mayReuse = true,
  ): Promise<Run> {
    const { workspace, margin, modules } = this;
    const { file, snapshot, outline, runner, request } = asked;
    const { document } = file;
    const { options } = workspace;
    const marked = await this.markedText(asked);
    if ('message' in marked)
      return this.refuse(document, snapshot, 'SyntaxError', marked.message, marked.offset);
    this.last?.run.notes.loseValues();
    this.last?.run.abandon();
    const isReusable = (await this.last?.run.released) ?? true;
    this.last = undefined;
    const process = await this.runners.processFor(runner, mayReuse && isReusable);
    if (asked.isDropped) return { status: 'interrupted', ran: [] };

    const isUpdate = request.kind === 'update';
    const records = request.kind === 'record' || (isUpdate && document.recordsLive);
    const skipped = skippedFor(outline.sites, chosen);
    const plan: TestPlan = {
      runner: runner.name,
      folder: runner.folder,
      commands: runner.commands,
      cacheFolder: stateFolder('runners'),
      file: document.file,
      skipped,
      titles: outline.isConcurrent ? outline.sites.map(({ title }) => title) : undefined,
      unsaved: this.unsaved.collect(document, marked.text),
      holdsEffects: isTyped && options.liveEffects === 'hold',
      writesSnapshots: !isUpdate || request.cause !== 'typing',
      shownFile: options.shownFile && workspace.documents.named(options.shownFile).file,
      showsPrivates: options.showsPrivates,
      records: records ? workspace.recordingBytes : undefined,
    };
    const basis = basisOf(document, snapshot, outline, records);
    const selection = request.kind === 'evaluate' ? asked.choice.selection : undefined;
    const subject = { file, snapshot, outline, basis, skipped, selection, marked };
    const limit = isUpdate ? (options.liveTimeout ?? LIVE_TIMEOUT_MS) : undefined;
    const run = new TestRun(
      subject,
      { plan, runner, process, limit },
      { workspace, margin, modules },
    );
    this.last = { asked, run };
    const { outcomes } = run.notes;
    const old = file.outcomes.filter((each) => isSuperseded(each, outcomes, basis));
    file.retire(old);
    file.outcomes.push(...outcomes);
    if (!skipped.length) workspace.margin.clear(document);

    const { status, refusal, deservesRetry } = await run.result;
    const isOvertaken = asked.isDropped && isUpdate;
    file.forget([...old, ...(refusal || deservesRetry ? outcomes : [])]);
    file.review();
    if (deservesRetry) return this.run(asked, chosen, isTyped, false);
    if (records) this.events.recorded();
    if (refusal)
      return this.refuse(
        document,
        snapshot,
        'Error',
        refusal,
        outline.sites[chosen?.[0] ?? 0]!.start,
      );
    if (isUpdate)
      file.lastUpdate = isOvertaken
        ? undefined
        : { text: snapshot.text, basis, isCut: status === 'interrupted' };
    else file.lastUpdate = undefined;
    const { value, ran } = run.notes;
    const result = this.resultOf(
      isUpdate ? file.outcomes : outcomes,
      status === 'interrupted' || isOvertaken,
    );
    return {
      ...result,
      ran,
      ...(status === 'exited' && { status }),
      ...(value !== undefined && { value }),
    };
  }
}
