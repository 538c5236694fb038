// To the runtime in a page, or on a dev server's own side.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { Allowance } from '../../protocol/allowance';
import { MAX_PAGE_MESSAGE } from '../../protocol/dev';
import { OUTPUT_BURST, OUTPUT_PER_SECOND } from '../../protocol/limits';
import { LineIndex, SCRIPT_BREAKS } from '../../protocol/line-index';
import type { Location, Place } from '../../protocol/places';
import type { Queries, Request, WorkerEvent } from '../../protocol/worker-messages';
import type { Ending } from '../processes/endings';
import { isInside } from '../processes/restriction';
import { WorkerLink, type ServedSource } from '../processes/worker-link';
import type { DevModules } from './modules';
import { trustedEvent, trustedReply } from './untrusted-events';

/** One end of a runtime's connection, by whatever it is carried. */
export interface Wire {
  send(request: Request): void;
  close(): void;
}

const NO_DEFINITION = 'Gloss cannot tell where a function of a served module was written.';
const MAX_SITES = 5000;
const MAX_ERRORS = 500;
/** A note that changes faster is shown in its latest state. */
const NOTES_MS = 50;
const CHARACTERS_PER_SECOND = 8 * MAX_PAGE_MESSAGE;

/** A source map's name for a file, without a scheme, a host, or a way up from a bundle. */
function pathOfSource(source: string): string {
  let name = source;
  try {
    name = decodeURIComponent(source);
  } catch {
    // It has a percent sign of its own.
  }
  const bare = name
    .replaceAll('\\', '/')
    .replace(/[?#].*/, '')
    .replace(/^.*:\/\/[^/]*/, '');
  return `/${bare.replace(/^.*(\/@fs|\[project\]|(^|\/)\.\.?)\//, '').replace(/^\/+/, '')}`;
}

export class ServedLink extends WorkerLink {
  readonly ready = Promise.resolve('');
  readonly ended: Promise<Ending>;
  protected readonly patience = 500;
  private readonly sources = new Map<string, ServedSource>();
  private readonly sites = new Set<number>();
  /** How often each has come, by its chunk and offset. */
  private readonly errors = new Map<string, number>();
  private readonly latest = new Map<number | string, WorkerEvent>();
  private readonly input = new Allowance(CHARACTERS_PER_SECOND, CHARACTERS_PER_SECOND);
  private readonly output = new Allowance(OUTPUT_BURST, OUTPUT_PER_SECOND);
  private readonly starts = new Allowance(20_000, 2000);
  private listener: ((event: WorkerEvent) => void) | undefined;
  private early: WorkerEvent[] = [];
  private end = (): void => {};

  constructor(
    private readonly wire: Wire,
    private readonly modules: DevModules,
    private readonly root: string,
    private readonly side: 'page' | 'server',
  ) {
    super();
    this.ended = new Promise(
      (resolve) => (this.end = () => resolve({ code: 0, signal: null, stderr: '' })),
    );
  }

  /** What has come before is told once the session that listens has been made. */
  open(listener: (event: WorkerEvent) => void): this {
    queueMicrotask(() => {
      this.listener = listener;
      for (const event of this.early.splice(0)) listener(event);
    });
    return this;
  }

  get isRecordable(): boolean {
    return [...this.sources.values()].every(({ isRecordable }) => isRecordable);
  }

  take(text: string): void {
    if (this.hasExited) return;
    if (!this.input.take(text.length + 100)) return this.kill();
    for (const line of text.split('\n')) if (line) this.receive(line);
  }

  override served(chunk: number): ServedSource | undefined {
    const source = this.modules.sourceOf(chunk);
    // By claiming a server's module, a page would be sent what is evaluated in it.
    return source?.isForPages === (this.side === 'page') ? source : undefined;
  }

  send(request: Request): void {
    for (const site of request.type === 'release' ? request.sites : []) {
      this.sites.delete(site);
      this.latest.delete(site);
    }
    // Its answer would name a file.
    if (request.type === 'value' && request.input.operation === 'definition')
      queueMicrotask(() => this.reply(request.id, { refusal: NO_DEFINITION }));
    else if (!this.hasExited) this.wire.send(request);
  }

  override async query<Name extends keyof Queries>(
    type: Name,
    input: Parameters<Queries[Name]>[0],
  ): Promise<ReturnType<Queries[Name]> | undefined> {
    const output = await super.query(type, input);
    return trustedReply({ type, input } as Request, output, (name) =>
      this.fileOf(name),
    ) as typeof output;
  }

  answer(): void {}

  async stop(): Promise<void> {
    this.kill();
  }

  kill(): void {
    if (this.hasExited) return;
    this.hasExited = true;
    this.wire.close();
    for (const reply of this.replies.values()) reply(undefined);
    this.replies.clear();
    this.end();
  }

  /** Nothing outside a page can stop its code. */
  protected force(): Promise<unknown> {
    return new Promise(() => {});
  }

  protected override check(given: unknown): WorkerEvent | undefined {
    return trustedEvent(given, (location) => this.locate(location));
  }

  protected dispatch(event: WorkerEvent): void {
    if (event.type === 'site' || event.type === 'uncaught') return this.gather(event);
    if (event.type === 'output' && !this.output.take(event.text.length + 10)) return undefined;
    if (event.type === 'served') {
      const source = this.starts.take(1) && this.served(event.chunk);
      if (!source) return undefined;
      const old = this.sources.get(source.file);
      for (const key of old && old.version !== source.version ? this.errors.keys() : [])
        if (parseInt(key) === old!.chunk) this.errors.delete(key);
      this.sources.set(source.file, source);
    }
    this.flush();
    return this.tell(event);
  }

  /** Whoever gets a reply expects the notes from before it. */
  protected override reply(id: number, output: unknown): void {
    if (this.replies.has(id)) this.flush();
    super.reply(id, output);
  }

  private gather(event: WorkerEvent & { type: 'site' | 'uncaught' }): void {
    const { sites, errors, latest } = this;
    if (event.type === 'site' && !sites.has(event.site) && sites.size >= MAX_SITES) return;
    if (event.type === 'uncaught' && !errors.has(event.key) && errors.size >= MAX_ERRORS) return;
    if (event.type === 'site') sites.add(event.site);
    else errors.set(event.key, (event.count += errors.get(event.key) ?? 0));
    if (!latest.size) setTimeout(() => this.flush(), NOTES_MS);
    latest.set(event.type === 'site' ? event.site : event.key, event);
  }

  private flush(): void {
    const events = [...this.latest.values()];
    this.latest.clear();
    for (const event of events) this.tell(event);
  }

  private tell(event: WorkerEvent): void {
    if (this.listener) this.listener(event);
    else this.early.push(event);
  }

  private sourceOf(given: string): ServedSource | undefined {
    const name = pathOfSource(given);
    if (name.includes('/node_modules/')) return undefined;
    const fits = (source: ServedSource): boolean => {
      const whole = `/${source.file.replaceAll('\\', '/').replace(/^\//, '')}`;
      return (
        whole.endsWith(name) ||
        name.endsWith(`/${path.relative(this.root, source.file).replaceAll('\\', '/')}`)
      );
    };
    return [...this.sources.values()].filter(fits).sort((a, b) => a.file.length - b.file.length)[0];
  }

  private locate({ file, line, column }: Location): Place | undefined {
    const source = this.sourceOf(file);
    const offset = source && new LineIndex(source.text, SCRIPT_BREAKS).offsetAt(line, column);
    return source && { chunk: source.chunk, offset: offset!, isInSource: true };
  }

  /** A served file, or a script or component of the workspace that needed no instruments. */
  private fileOf(given: string): string | undefined {
    const name = pathOfSource(given);
    const isOurs = (file: string): boolean =>
      isInside(file, this.root) && this.modules.isOfProject(file) && existsSync(file);
    const candidates = [path.join(this.root, name), path.resolve(name.replace(/^\/(?=\w:)/, ''))];
    return this.sourceOf(given)?.file ?? candidates.find(isOurs);
  }
}
