import type {
  ChunkSpan,
  Parent,
  RawCall,
  RawFrame,
  RecordingOperations,
  RecordingRequest,
  RecordSite,
} from '../../protocol/recording';
import type { Frame, Span } from '../api/public-types';
import type {
  Call,
  CallFrame,
  CallView,
  Direction,
  Recording,
  RecordingState,
  StepKind,
} from '../api/recording-types';
import type { Document } from '../documents/document';
import type { Documents } from '../documents/documents';
import { hitsText } from '../margin/hits';
import { askWorker, type Reachable } from '../supervisor/ask-worker';

interface Placed {
  document: Document;
  span: Span;
  /** Its text is what it was when it ran. */
  isIntact: boolean;
}

const smallestAround = <Item extends { span: Span }>(
  items: readonly Item[],
  { start, end }: Span,
): Item | undefined =>
  items
    .filter(({ span }) => span.start <= start && end <= span.end)
    .sort((a, b) => a.span.end - a.span.start - (b.span.end - b.span.start))[0];

export class RecordingAccess implements Recording {
  constructor(
    private readonly documents: Documents,
    private readonly supervisor: Reachable,
  ) {}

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
  ): ReturnType<Recording['calls']> {
    const { calls, hasMore } = await this.ask('calls', { parent, start, count });
    return { calls: calls.map((call) => this.callOf(call)), hasMore };
  }

  async search(text: string): ReturnType<Recording['search']> {
    const { calls, hasMore } = await this.ask('search', { text });
    return { calls: calls.map((call) => this.callOf(call)), hasMore };
  }

  async firstCallAt(file: string, offset: number): Promise<Call | undefined> {
    const document = this.documents.find(file);
    const functions = (await this.ask('functions', null)).flatMap(({ at, call }) => {
      const placed = this.place(at);
      return placed?.isIntact && placed.document === document ? [{ span: placed.span, call }] : [];
    });
    const found = smallestAround(functions, { start: offset, end: offset });
    return found && (await this.view(found.call)).call;
  }

  sibling(call: number, direction: Direction): Promise<number | undefined> {
    return this.ask('sibling', { call, direction });
  }

  async view(moment: number): Promise<CallView> {
    const { frame, values, skipped, iteration } = await this.ask('view', { moment });
    const home = this.place(frame.call.at);
    const framed = this.frameOf(frame);
    if (!home?.isIntact) return { ...framed, values: [], skipped: [], isStale: true };
    const { lines } = home.document.now;
    const lineOf = (at: ChunkSpan, side: 'start' | 'end'): number => {
      const { span } = this.place(at) ?? home;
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
      const last = await this.ask('lastStatement', { moment });
      if (last) shown.push({ line: lineOf(last, 'start'), text: frame.call.error, isError: true });
    }
    return {
      ...framed,
      values: shown,
      skipped: skipped.flatMap((at) => this.place(at)?.span ?? []),
      isStale: false,
    };
  }

  async stack(moment: number): Promise<CallFrame[]> {
    return (await this.ask('stack', { moment })).map((frame) => this.frameOf(frame));
  }

  variables(moment: number): ReturnType<Recording['variables']> {
    return this.ask('variables', { moment });
  }

  async valueAt(moment: number, span: Span): ReturnType<Recording['valueAt']> {
    const found = smallestAround(await this.sitesOf(moment, 'value'), span);
    return found?.text === undefined ? undefined : { ...found.span, text: found.text };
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
    lines: readonly { file: string; line: number }[],
  ): Promise<number | undefined> {
    const documents = lines.map(({ file }) => this.documents.find(file));
    const chunks = this.supervisor.session?.placements.chunksOf(documents) ?? [];
    const stops = (await this.ask('statements', { chunks })).filter((at) => {
      const placed = this.place(at);
      return lines.some(
        ({ line }, index) =>
          placed?.document === documents[index] &&
          placed?.document.now.lines.lineAt(placed.span.start) === line,
      );
    });
    return this.ask('runTo', { moment, direction, stops });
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

  private async sitesOf(
    moment: number,
    kind: RecordSite['kind'],
  ): Promise<{ span: Span; at: ChunkSpan; text?: string }[]> {
    return (await this.ask('sites', { moment })).flatMap((site) => {
      const placed = site.kind === kind && this.place(site.at);
      return placed && placed.isIntact ? [{ ...site, span: placed.span }] : [];
    });
  }

  private place({ chunk, start, end }: ChunkSpan): Placed | undefined {
    const spot = this.supervisor.session?.placements.spotOf({
      chunk,
      offset: start,
      isInSource: true,
    });
    const from = spot?.snippet.follow(spot.offset);
    const to = spot?.snippet.follow(spot.offset + end - start - 1);
    if (!spot || from === undefined || to === undefined) return undefined;
    const { document, snippet, offset } = spot;
    const isIntact =
      snippet.isIntact ||
      document.now.text.startsWith(snippet.source.slice(offset, offset + end - start), from);
    return { document, span: { start: from, end: to + 1 }, isIntact };
  }

  private locate(at: ChunkSpan): (Frame & { span: Span }) | undefined {
    const placed = this.place(at);
    return (
      placed && {
        file: placed.document.name,
        ...placed.document.now.lines.positionAt(placed.span.start),
        span: placed.span,
      }
    );
  }

  private callOf({ at, ...call }: RawCall): Call {
    return { ...call, location: this.locate(at) };
  }

  private frameOf({ call, moment, at }: RawFrame): CallFrame {
    return { call: this.callOf(call), moment, location: this.locate(at) };
  }

  private ask<Name extends keyof RecordingOperations>(
    operation: Name,
    input: Parameters<RecordingOperations[Name]>[0],
  ): Promise<ReturnType<RecordingOperations[Name]>> {
    const request = { operation, input } as RecordingRequest;
    return askWorker(
      this.supervisor,
      'recording',
      request,
      'The recording is gone. Record again.',
    ) as Promise<ReturnType<RecordingOperations[Name]>>;
  }
}
