// Puts what one run of a test file reports in the margin.
import { existsSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import type { TestOutline } from '../../protocol/instrumented';
import { LineIndex } from '../../protocol/line-index';
import { isInstalled } from '../../protocol/packages';
import type { Location } from '../../protocol/places';
import type { TestEvent, TestFailure, TestResult } from '../../protocol/test-messages';
import type { SiteReport } from '../../protocol/worker-messages';
import type { ErrorReport } from '../api/host-types';
import type { Span } from '../api/public-types';
import { stackText } from '../api/stack-text';
import type { Spot } from '../documents/placements';
import { Entry, type Content } from '../margin/entry';
import { errorContent } from '../margin/error-notes';
import { Execution } from '../margin/execution';
import { joinHits, oneHit } from '../margin/hits';
import type { Margin } from '../margin/margin';
import { Snippet } from '../text/snippet';
import type { Snapshot } from '../text/tracked-text';
import type { Workspace } from '../workspace';
import { lineageOf, testAround, type MarkedText } from './choice';
import type { TestedModule, TestedModules } from './modules';
import { reporterOf, spotsIn } from './results/failures';
import { siteOf, verdictOf } from './results/verdicts';
import { executionIn, Outcome, outermostTests, type Basis, type TestFile } from './test-file';

export interface Subject {
  file: TestFile;
  snapshot: Snapshot;
  outline: TestOutline;
  basis: Basis;
  /** The sites that are left out. */
  skipped: readonly number[];
  selection?: Span;
  marked: MarkedText;
}

export interface Surroundings {
  workspace: Workspace;
  margin: Margin;
  modules: TestedModules;
}

/** One execution in the runtime. */
interface Turn {
  execution: Execution;
  site?: number;
  hasResult?: boolean;
  reached: [TestedModule, number[]][];
  lastThrow?: { message: string; moment: number };
}

/** Runners join a test's titles in different ways. */
const plainName = (name: string): string => name.replaceAll(' > ', ' ');

export class RunNotes {
  /** The rest of the file's first, and then the tests'. */
  readonly outcomes: Outcome[];
  /** The selection's first value. */
  value: string | undefined;
  private readonly byTest = new Map<number | undefined, Outcome>();
  private readonly turns = new Map<number, Turn>();
  private hasValues = true;
  private readonly reports = new Map<number, SiteReport>();
  private readonly entries = new Map<number, Entry>();
  private readonly results = new Map<number, TestResult[]>();
  private readonly verdicts = new Map<number, Entry>();
  private readonly failed: { entry: Entry; turn: Turn; message: string }[] = [];
  private readonly told = new Set<string>();
  private readonly whole: Snippet;
  private readonly markedLines: LineIndex;
  private readonly omitted: Set<number>;
  private latest: Turn | undefined;
  private selected: { execution: Execution; entry?: Entry } | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly around: Surroundings,
  ) {
    const { file, snapshot, outline, basis, skipped, selection, marked } = subject;
    const { document } = file;
    const { sites } = outline;
    this.whole = Snippet.ofModule(document, snapshot.text);
    this.markedLines = new LineIndex(marked.text);
    this.omitted = new Set(
      [...sites.keys()].filter((at) => lineageOf(sites, at).some((each) => skipped.includes(each))),
    );
    this.byTest.set(undefined, new Outcome(undefined, basis));
    for (const [index, at] of outermostTests(outline).entries())
      if (!this.omitted.has(at)) this.byTest.set(at, new Outcome(basis.tests[index], basis));
    this.outcomes = [...this.byTest.values()];
    const executionOf = (snippet: Snippet): Execution =>
      new Execution(document, snippet, { key: '', declares: [] }, true);
    for (const { snippet, executions } of this.outcomes)
      executions.push(snippet ? executionOf(snippet) : executionIn(document));
    if (selection) {
      this.selected = { execution: executionOf(new Snippet(document, snapshot, selection)) };
      const home = sites.findLastIndex(
        ({ start, end }) => start <= selection.start && selection.end <= end,
      );
      this.outcomeOf(home).executions.push(this.selected.execution);
    }
    around.margin.announce(this.outcomes.flatMap(({ executions }) => executions));
  }

  /** The first lines of the tests that have run. */
  get ran(): number[] {
    const { snapshot, outline } = this.subject;
    const sites = [...this.results].filter(([, all]) =>
      all.some(({ state }) => state !== 'skipped'),
    );
    return sites
      .map(([at]) => snapshot.lines.lineAt(outline.sites[at]!.start))
      .sort((a, b) => a - b);
  }

  get hasResults(): boolean {
    return this.told.size > 0;
  }

  receive(event: TestEvent): void {
    const turn = 'execution' in event ? this.turns.get(event.execution ?? NaN) : undefined;
    switch (event.type) {
      case 'began':
        this.latest = {
          execution: executionIn(this.subject.file.document, event.name),
          reached: [],
        };
        this.turns.set(event.execution, this.latest);
        return void this.outcomes[0]!.executions.push(this.latest.execution);
      case 'entered':
        return turn && this.assign(turn, event.site);
      case 'site':
        return this.showSite(event, turn);
      case 'reached': {
        const module = this.around.modules.at(event.chunk);
        return void (module && (turn ?? this.latest)?.reached.push([module, event.offsets]));
      }
      case 'threw':
        return void (turn && (turn.lastThrow = event));
      case 'selected':
        return this.showSelected(event);
      case 'result':
        return this.showResult(event.result);
      default:
        return undefined;
    }
  }

  /** Says something on the test that is running, and on the lines of `stack`. */
  remark(text: string, stack = '', offer?: Content['offer']): void {
    const { site } = this.latest?.hasResult ? {} : (this.latest ?? {});
    const { document } = this.subject.file;
    const spots = spotsIn(stack, this.find);
    const own = spots.find((spot) => spot.document === document) ?? this.startOf(site);
    for (const spot of new Set([own, ...spots.slice(0, 1)]))
      this.add(spot, site, { kind: 'info', hits: oneHit(text), ...(spot === own && { offer }) });
  }

  /** `site` is its test's, if it is of one. */
  showFailure(failure: TestFailure, site?: number, turn?: Turn): void {
    const { document } = this.subject.file;
    const key = `${site} ${failure.message} ${failure.stack}`;
    const outcome = this.outcomeOf(site);
    if (site === undefined && this.told.has(key)) return;
    if (site === undefined) this.told.add(key);
    const report = reporterOf(failure, this.find);
    const spots = spotsIn(failure.stack, this.find);
    const { start = 0, end = Infinity } = this.subject.outline.sites[site ?? -1] ?? {};
    const own = spots.filter((spot) => spot.document === document);
    const lead =
      own.find(({ offset }) => start <= offset && offset < end) ?? own[0] ?? this.startOf(site);
    const [origin = lead] = spots;
    for (const spot of new Set([origin, lead])) {
      const entry = this.add(spot, site, errorContent(report, spot === origin));
      if (entry && turn) this.failed.push({ entry, turn, message: failure.message });
    }
    outcome.failures.push(report);
    this.around.workspace.print({ stream: 'stderr', text: stackText(report()) });
  }

  /** The first failure, in the file's order. */
  static failureIn(outcomes: readonly Outcome[]): ErrorReport | undefined {
    const startOf = ({ snippet }: Outcome): number => snippet?.span?.start ?? -1;
    return outcomes
      .toSorted((a, b) => startOf(a) - startOf(b))
      .flatMap(({ failures }) => failures)[0]?.();
  }

  /** The process that has its values is about to go, or to drop them. */
  loseValues(): void {
    const { margin } = this.around;
    this.hasValues = false;
    for (const { entries } of this.outcomes.flatMap(({ executions }) => executions))
      for (const entry of entries) {
        entry.site = undefined;
        if (entry.content.moment === undefined) continue;
        entry.content = { ...entry.content, moment: undefined };
        margin.touch(entry.document);
      }
    margin.released.length = 0;
  }

  end(isComplete: boolean): void {
    const { margin } = this.around;
    for (const { site, reached } of this.turns.values())
      for (const [module, offsets] of reached) {
        const all = this.outcomeOf(site).reached;
        if (!all.has(module)) all.set(module, new Set());
        for (const offset of offsets) all.get(module)!.add(offset);
      }
    for (const module of this.subject.basis.modules) {
      const { reached } = this.outcomes[0]!;
      reached.set(module, reached.get(module) ?? new Set());
      margin.announceChange(module.document);
    }
    for (const { entry, turn, message } of this.failed) {
      const [first = ''] = stripVTControlCharacters(turn.lastThrow?.message ?? '').split('\n');
      if (turn.lastThrow && message.includes(first))
        entry.content = { ...entry.content, moment: turn.lastThrow.moment };
    }
    if (this.selected && !this.selected.entry && isComplete)
      margin.add(
        Entry.after(this.selected.execution, {
          kind: 'info',
          hits: oneHit('The test did not get here'),
        }),
      );
    for (const outcome of this.outcomes) {
      outcome.isComplete = isComplete || outcome.results.length > 0;
      for (const execution of outcome.executions) execution.tint = undefined;
    }
    if (this.selected?.entry) this.selected.execution.tint = 'done';
    margin.touch(this.subject.file.document);
  }

  private readonly find = ({ file, line, column }: Location): Spot | undefined => {
    const { subject, around } = this;
    if (isInstalled(file)) return undefined;
    const document = around.modules.documentOf(file);
    if (document === subject.file.document)
      return this.spotAt(subject.marked.written(this.markedLines.offsetAt(line, column)));
    // One that has not compiled was never loaded, and the run stands on it all the same.
    if (!subject.basis.texts.has(document) && existsSync(document.file))
      subject.basis.texts.set(document, around.workspace.read(document).text);
    const text = subject.basis.texts.get(document);
    if (text === undefined) return undefined;
    return {
      document,
      snippet: Snippet.ofModule(document, text),
      offset: new LineIndex(text).offsetAt(line, column),
    };
  };

  private spotAt(offset: number): Spot {
    return { document: this.subject.file.document, snippet: this.whole, offset };
  }

  /** Without a site, that of the first that was to run. */
  private startOf(site: number | undefined): Spot {
    const { sites } = this.subject.outline;
    const first = sites.findIndex(({ kind }, at) => kind !== 'hook' && !this.omitted.has(at));
    return this.spotAt(sites[site ?? first]?.start ?? 0);
  }

  private outcomeOf(site: number | undefined): Outcome {
    const { sites } = this.subject.outline;
    return this.byTest.get(testAround(sites, sites[site ?? -1] && site)) ?? this.outcomes[0]!;
  }

  private add(spot: Spot, site: number | undefined, content: Content): Entry | undefined {
    const entry = Entry.at(spot, this.outcomeOf(site).executions[0], content);
    if (entry) this.around.margin.add(entry);
    return entry;
  }

  private assign(turn: Turn, site: number): void {
    if (turn.site !== undefined) return;
    turn.site = site;
    const { executions } = this.outcomes[0]!;
    executions.splice(executions.indexOf(turn.execution), 1);
    this.outcomeOf(site).executions.push(turn.execution);
  }

  private showSite(report: SiteReport, turn = this.latest): void {
    const { margin, modules } = this.around;
    const { site, kind, place } = report;
    const isKnown = this.reports.has(site);
    this.reports.set(site, report);
    const shown = this.entries.get(site);
    if (shown) {
      shown.content = this.contentOf(site);
      margin.touch(shown.document);
    }
    if (isKnown || !turn) return undefined;
    const module = place && modules.at(place.chunk);
    if (!module && turn.execution.test === undefined) return undefined;
    const isOwn = module?.document === this.subject.file.document;
    const spot = !module
      ? this.startOf(turn.site)
      : isOwn
        ? this.spotAt(this.subject.marked.written(place.offset))
        : { document: module.document, snippet: module.snippet, offset: place.offset };
    // A selection's own note stands for those of the probes in it.
    const { start = 0, end = -1 } = this.subject.selection ?? {};
    if (isOwn && kind === 'value' && start <= spot.offset && spot.offset <= end) return undefined;
    const make = (): Entry | undefined => {
      const entry = Entry.at(spot, turn.execution, this.contentOf(site));
      if (entry && this.hasValues) this.entries.set(site, Object.assign(entry, { site }));
      return entry;
    };
    if (module && !isOwn && !spot.document.isOpen)
      return margin.defer(spot.document, turn.execution, make);
    const entry = make();
    return entry && margin.add(entry);
  }

  private contentOf(site: number): Content {
    const { kind, moment, count, first, last } = this.reports.get(site)!;
    return { kind, moment: this.hasValues ? moment : undefined, hits: { count, first, last } };
  }

  private showSelected({ site, text }: TestEvent & { type: 'selected' }): void {
    const { selected } = this;
    if (!selected) return;
    this.value ??= text;
    const hits = selected.entry
      ? joinHits(selected.entry.content.hits, oneHit(text))
      : oneHit(text);
    selected.entry ??= Entry.after(selected.execution, { kind: 'value', hits });
    Object.assign(selected.entry, { site, content: { kind: 'value', hits } });
    this.around.margin.add(selected.entry);
  }

  private showResult(result: TestResult): void {
    if (this.told.has(result.key)) return;
    this.told.add(result.key);
    const { margin } = this.around;
    const names = [result.titles.join(' '), result.titles.at(-1)].map((each) =>
      plainName(each ?? ''),
    );
    const turn = [...this.turns.values()].find(
      ({ execution: { test }, hasResult }) =>
        !hasResult && test !== undefined && names.includes(plainName(test)),
    );
    if (turn) turn.hasResult = true;
    const context = {
      skipped: this.omitted,
      lines: this.subject.snapshot.lines,
      counts: this.results,
    };
    const { sites } = this.subject.outline;
    const site =
      turn?.site ??
      siteOf(this.subject.selection ? { ...result, line: undefined } : result, sites, context);
    if (turn && site !== undefined) this.assign(turn, site);
    if (turn) turn.execution.test = result.titles.join(' › ');
    for (const failure of result.failures) this.showFailure(failure, site, turn);
    if (site === undefined) return;
    const all = [...(this.results.get(site) ?? []), result];
    this.results.set(site, all);
    const outcome = this.outcomeOf(site);
    outcome.results.push(result);
    outcome.executions[0]!.tint = undefined;
    const { verdict, text } = verdictOf(all);
    const earlier = this.verdicts.get(site);
    if (earlier) margin.remove(earlier);
    const entry = this.add(this.startOf(site), site, { kind: 'info', hits: oneHit(text), verdict });
    if (entry) this.verdicts.set(site, entry);
  }
}
