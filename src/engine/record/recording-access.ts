import type {
  ChunkSpan,
  Parent,
  RawBreakpoint,
  RecordingOperations,
  RecordingRequest,
  RecordSite,
} from '../../protocol/recording';
import type { Span } from '../api/public-types';
import type {
  Breakpoint,
  Call,
  CallFrame,
  CallView,
  Direction,
  Recording,
  RecordingState,
  RowGroup,
  StepKind,
} from '../api/recording-types';
import type { ValueRef } from '../api/value-types';
import type { Document } from '../documents/document';
import { compileWatch } from '../evaluation/compile-watch';
import { hitsText } from '../margin/hits';
import { askWorker, type Reachable } from '../supervisor/ask-worker';
import type { Target } from '../targets/target';
import type { ValueAccess } from '../values/value-access';
import type { Workspace } from '../workspace';
import { pastCodeOf } from './past-code';
import { RecordedPlaces } from './recorded-places';
import { smallestAround, valueAround, type PlacedSite } from './site-values';

const GONE = 'The recording is gone. Record again.';
const CONDITIONS_MS = 30_000;

export class RecordingAccess implements Recording {
  private readonly places: RecordedPlaces;

  constructor(
    private readonly workspace: Workspace,
    private readonly supervisor: Reachable,
    readonly values: ValueAccess,
    private readonly target?: Target,
  ) {
    this.places = new RecordedPlaces(supervisor);
  }

  async start(megabytes?: number): Promise<void> {
    const { can } = this.workspace.target;
    if (!can.record || !can.forwardCalls)
      throw new Error(
        'Only a running application can be recorded from now on. Record a file or a selection.',
      );
    const bytes = megabytes ? megabytes * 2 ** 20 : this.workspace.recordingBytes;
    const reloads = !!this.target?.serveRecordable?.();
    await this.ask('start', { bytes, reloads });
  }

  async state(): Promise<RecordingState | undefined> {
    return this.supervisor.session ? this.ask('state', null) : undefined;
  }

  async stop(): Promise<void> {
    const { session } = this.supervisor;
    if (!session) return;
    if (session.modules) session.modules.records = false;
    await this.ask('stop', null);
  }

  async calls(
    parent: Parent | undefined,
    start: number,
    count: number,
    withLogs?: boolean,
  ): ReturnType<Recording['calls']> {
    const { calls, hasMore } = await this.ask('calls', { parent, start, count, withLogs });
    return { calls: calls.map((call) => this.places.callOf(call)), hasMore };
  }

  async rows(group: RowGroup): ReturnType<Recording['rows']> {
    return (await this.ask('rows', group)).map((row) =>
      'group' in row ? row : this.places.callOf(row),
    );
  }

  async search(text: string, isFailed?: boolean): ReturnType<Recording['search']> {
    const { calls, ...rest } = await this.ask('search', { text, isFailed });
    return { ...rest, calls: calls.map((call) => this.places.callOf(call)) };
  }

  async firstCallAt(file: string, offset: number): Promise<Call | undefined> {
    const document = this.workspace.documents.find(file);
    const functions = (await this.ask('functions', null)).flatMap(({ at, call }) => {
      const placed = this.places.place(at);
      return placed?.isIntact && placed.document === document ? [{ span: placed.span, call }] : [];
    });
    const found = smallestAround(functions, { start: offset, end: offset });
    return found && (await this.view(found.call)).call;
  }

  sibling(call: number, direction: Direction): Promise<number | undefined> {
    return this.ask('sibling', { call, direction });
  }

  async view(moment: number): Promise<CallView> {
    const { frame, values, skipped, iteration, last } = await this.ask('view', { moment });
    const home = this.places.place(frame.call.at);
    const framed = { ...this.places.frameOf(frame), last };
    if (!home?.isIntact) return { ...framed, values: [], skipped: [], isStale: true };
    const { lines } = home.document.now;
    const lineOf = (at: ChunkSpan, side: 'start' | 'end'): number => {
      const { span } = this.places.place(at) ?? home;
      return lines.lineAt(side === 'start' ? span.start : span.end - 1);
    };
    const shown: CallView['values'] = values.map(({ at, name, ...hits }) => ({
      line: lineOf(at, 'end'),
      text: `${name ? `${name} = ` : ''}${hitsText(hits)}`,
    }));
    if (iteration)
      shown.unshift({
        line: lineOf(iteration.at, 'start'),
        text: `iteration ${iteration.number} of ${iteration.count}`,
      });
    if (frame.call.error !== undefined) {
      const at = await this.ask('lastStatement', { moment });
      if (at) shown.push({ line: lineOf(at, 'start'), text: frame.call.error, isError: true });
    }
    return {
      ...framed,
      values: shown,
      skipped: skipped.flatMap((at) => this.places.place(at)?.span ?? []),
      isStale: false,
    };
  }

  async stack(moment: number): Promise<CallFrame[]> {
    return (await this.ask('stack', { moment })).map((frame) => this.places.frameOf(frame));
  }

  async variables(moment: number): ReturnType<Recording['variables']> {
    const [found, document] = await Promise.all([
      this.ask('variables', { moment }),
      this.documentAt(moment),
    ]);
    const nodes = await this.values.describeAll(
      found.map(({ name: label, event, isUnsure }) => ({
        file: document.name,
        root: { moment, event, label, isUnsure },
        steps: [],
      })),
    );
    return found.flatMap(({ scope }, at) => (nodes[at] ? { ...nodes[at], scope } : []));
  }

  async valueAt(moment: number, span: Span): ReturnType<Recording['valueAt']> {
    return valueAround(this.values, await this.sitesOf(moment, 'value'), span);
  }

  async evaluate(moment: number, expression: string): ReturnType<Recording['evaluate']> {
    const document = await this.documentAt(moment);
    // A variable's own node can be asked who changed it.
    const variable =
      /^[\w$]+$/.test(expression) &&
      (await this.variables(moment)).find(({ name }) => name === expression);
    if (variable) return variable;
    const { remark } = await this.ask('evaluate', {
      moment,
      ...(await this.compile(document, expression)),
    });
    return {
      ...(await this.values.describe({
        file: document.name,
        root: { moment, expression },
        steps: [],
      })),
      remark,
    };
  }

  async evaluateSelection(moment: number, span: Span): ReturnType<Recording['evaluateSelection']> {
    const statement = smallestAround(await this.sitesOf(moment, 'statement'), span);
    const text = statement?.document.now.text.slice(span.start, span.end);
    return text ? this.evaluate(statement!.event ?? moment, text) : undefined;
  }

  async changes(ref: ValueRef, count: number, around?: number): ReturnType<Recording['changes']> {
    const { changes, ...rest } = await this.ask('changes', {
      path: await this.values.pathOf(ref),
      count,
      around,
    });
    return {
      ...rest,
      changes: changes.map(({ at, ...change }) => ({
        ...change,
        location: this.places.locate(at),
      })),
    };
  }

  async pick(action: 'begin' | 'ask' | 'cancel'): ReturnType<Recording['pick']> {
    const { at, location, ...picked } = await this.ask('pick', { action });
    const file = location && this.workspace.documents.nameOf(location.file);
    return {
      ...picked,
      location: at ? this.places.locate(at) : file ? { ...location, file } : undefined,
    };
  }

  /** The recorded statement of the moment's call that holds a span: now, and in its chunk. */
  async statementAround(
    moment: number,
    span: Span,
  ): Promise<{ span: Span; at: ChunkSpan } | undefined> {
    return smallestAround(await this.sitesOf(moment, 'statement'), span);
  }

  step(moment: number, kind: StepKind, direction: Direction): Promise<number | undefined> {
    return this.ask('step', { moment, kind, direction });
  }

  async runTo(
    moment: number,
    direction: Direction,
    given: readonly Breakpoint[],
  ): Promise<number | undefined> {
    const breakpoints = (await Promise.all(given.map((each) => this.breakpointOf(each)))).flat();
    for (const end = Date.now() + CONDITIONS_MS; Date.now() < end;) {
      const found = await this.ask('runTo', { moment, direction, breakpoints });
      if (!found.isUnfinished) return found.moment;
    }
    throw new Error(
      'No breakpoint’s condition has been met so far. Continue again to look further.',
    );
  }

  async iterate(moment: number, offset: number, direction: Direction): Promise<number | undefined> {
    const loops = await this.sitesOf(moment, 'iteration');
    const loop = smallestAround(loops, { start: offset, end: offset }) ?? loops[0];
    return loop && this.ask('iterate', { moment, direction, loop: loop.at });
  }

  pathOf(call: number): ReturnType<Recording['pathOf']> {
    return this.ask('pathOf', { call });
  }

  find(path: [string, number][]): Promise<number | undefined> {
    return this.ask('callAt', { path });
  }

  private async sitesOf(moment: number, kind: RecordSite['kind']): Promise<PlacedSite[]> {
    return (await this.ask('sites', { moment })).flatMap((site) => {
      const placed = site.kind === kind && this.places.place(site.at);
      return placed && placed.isIntact ? [{ ...site, ...placed }] : [];
    });
  }

  private async documentAt(moment: number): Promise<Document> {
    const at = await this.ask('functionAt', { moment });
    const spot = this.supervisor.session?.placements.spotOf({
      chunk: at.chunk,
      offset: at.start,
      isInSource: true,
    });
    if (!spot) throw new Error('The code of that call is gone.');
    return spot.document;
  }

  private async compile(
    document: Document,
    text: string,
  ): Promise<NonNullable<RawBreakpoint['condition']>> {
    const placements = this.supervisor.session?.placements;
    if (!placements) throw new Error(GONE);
    return {
      text,
      chunk: await compileWatch(this.workspace, document, text, placements),
      code: pastCodeOf(text),
    };
  }

  /** None for a line at which nothing was recorded. */
  private async breakpointOf(given: Breakpoint): Promise<RawBreakpoint[]> {
    const document = this.workspace.documents.find('ref' in given ? given.ref.file : given.file);
    if (!document) return [];
    const place =
      'ref' in given
        ? await this.values.pathOf(given.ref)
        : await this.statementsOn(document, given.line);
    if (Array.isArray(place) && !place.length) return [];
    const condition = given.condition ? await this.compile(document, given.condition) : undefined;
    return [{ place, condition, count: given.count }];
  }

  /** As in a debugger, a line's breakpoint is that of its first statement. */
  private async statementsOn(document: Document, line: number): Promise<ChunkSpan[]> {
    const chunks = this.supervisor.session?.placements.chunksOf([document]) ?? [];
    const found = (await this.ask('statements', { chunks })).flatMap((at) => {
      const start = this.places.place(at)?.span.start;
      return start !== undefined && document.now.lines.lineAt(start) === line ? { at, start } : [];
    });
    // A function's declaration never runs, but what stands in it does.
    const running = found.filter(({ at }) => !at.isTopLevel);
    const first = Math.min(...(running.length ? running : found).map(({ start }) => start));
    return found.filter(({ start }) => start === first).map(({ at }) => at);
  }

  private ask<Name extends keyof RecordingOperations>(
    operation: Name,
    input: Parameters<RecordingOperations[Name]>[0],
  ): Promise<ReturnType<RecordingOperations[Name]>> {
    const request = { operation, input } as RecordingRequest;
    return askWorker(this.supervisor, 'recording', request, GONE) as Promise<
      ReturnType<RecordingOperations[Name]>
    >;
  }
}
