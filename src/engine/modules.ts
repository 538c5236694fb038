// Gives the worker the workspace's modules, and knows which of those have changed since.
import type { Statement } from '../protocol/code';
import type { IdentifiedChunk, LoadedSource, Questions } from '../protocol/worker-messages';
import type { Document } from './document';
import { Entry } from './margin/entry';
import { spotAt } from './margin/error-notes';
import { oneHit } from './margin/hits';
import type { Placements } from './placements';
import { compileCached } from './processes/compile-cache';
import { isInside } from './processes/restriction';
import { LineIndex } from '../protocol/line-index';
import { notUtf8, readText } from './text/read-text';
import { Snippet } from './text/snippet';
import type { Workspace } from './workspace';

const MAX_JSON_LENGTH = 200 * 2 ** 20;

const limitFor = ({ file }: Document): number | undefined =>
  file.endsWith('.json') ? MAX_JSON_LENGTH : undefined;

const keysOf = (statements: readonly Statement[]): string =>
  statements.flatMap(({ kind, key }) => (kind === 'type' ? [] : [key])).join();

export class Modules {
  /** The text that each file's importers were given. */
  private readonly given = new Map<Document, string>();
  /** Whether modules are compiled to be recorded, and those that were not. */
  records = false;
  private readonly unrecorded = new Set<Document>();
  private readonly changed: string[] = [];
  private configurationVersion = 0;
  private readonly loading = new Map<number, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly placements: Placements,
  ) {}

  async load({ file, kind, mustRun }: Parameters<Questions['load']>[0]): Promise<LoadedSource> {
    const { workspace } = this;
    if (workspace.readable?.every((folder) => !isInside(file, folder)))
      throw new Error(`Restricted mode refused reading ${file}`);
    const document = workspace.documents.at(file);
    const { text, damage } = this.read(document);
    this.given.set(document, text);
    if (kind === 'json') return { text };
    this.unrecorded[this.records ? 'delete' : 'add'](document);
    if (
      !mustRun &&
      !this.records &&
      !document.isLive &&
      document.scope.evaluatedText !== undefined
    ) {
      if (document.scope.covers(await workspace.outlineOf(document, text)))
        return { isEvaluated: true };
    }

    const { dialect, format, isStrict } = workspace.traitsOf(document, text);
    const compiled = await compileCached(workspace.compiler, {
      text,
      dialect,
      isStrict,
      records: this.records,
      forwards: !!workspace.application,
    });
    if ('error' in compiled) {
      const location = { file, ...new LineIndex(text).positionAt(compiled.error.offset) };
      const message = `${compiled.error.message} (${document.name}:${location.line}:${location.column})`;
      return { error: { name: 'SyntaxError', message, location } };
    }
    const snippet = Snippet.ofModule(document, text);
    const id = this.placements.add(document, compiled.chunk, text, [{ snippet, start: 0 }]);
    this.loading.set(id, text);
    // An application's first file may wait for ever at its top level, and its names must not be made twice.
    if (workspace.application) document.scope.unreadText = text;
    for (const entry of workspace.margin.entriesOf(document))
      if (!entry.owner) workspace.margin.remove(entry);
    if (damage !== undefined) this.warnOfDamage(document, damage);
    return {
      chunk: {
        ...compiled.chunk,
        id,
        file,
        format,
        isTypeScript: dialect.language.startsWith('ts'),
      },
    };
  }

  async loadIfNew(file: string): Promise<IdentifiedChunk | undefined> {
    const document = this.workspace.documents.at(file);
    if (this.given.has(document) || document.isLive || document.scope.isUsed) return undefined;
    const source = await this.load({ file, kind: 'source', mustRun: true });
    return 'chunk' in source ? source.chunk : undefined;
  }

  loaded(document: Document, chunk: number): void {
    document.scope.unreadText = this.loading.get(chunk);
    this.loading.delete(chunk);
  }

  collected(chunk: number): void {
    this.loading.delete(chunk);
  }

  /** A whole-file run makes a module as an import does. */
  ranWhole(document: Document, text: string, isRecorded: boolean): void {
    this.unrecorded[isRecorded ? 'delete' : 'add'](document);
    this.given.set(document, text);
  }

  /** Brings a scope's record up to date with what ran when the file was imported. */
  async catchUp(document: Document): Promise<void> {
    const { scope } = document;
    const text = scope.unreadText;
    if (text === undefined) return;
    scope.unreadText = undefined;
    for (const statement of await this.workspace.outlineOf(document, text)) scope.add(statement);
  }

  /** Looks for modules to reload. Evaluating in a file works in its scope, so that one is spared. */
  async check(evaluated: Document | undefined): Promise<void> {
    const { configurationVersion, application } = this.workspace;
    // To load a module again would start its servers and connections again.
    if (application) return;
    const mustAll = configurationVersion !== this.configurationVersion;
    this.configurationVersion = configurationVersion;
    for (const [document, before] of this.given) {
      if (document === evaluated) continue;
      const text = mustAll ? undefined : this.readIfThere(document);
      if (text === before) continue;
      if (text !== undefined && (await this.runsTheSame(document, before, text))) {
        this.given.set(document, text);
      } else {
        this.given.delete(document);
        this.changed.push(document.file);
      }
    }
  }

  files(): string[] {
    return [...this.given.keys()].map(({ name }) => name);
  }

  get hasChanged(): boolean {
    return this.changed.length > 0;
  }

  /** Has every module that could not be recorded load again, but for the file that is evaluated. */
  startRecording(evaluated: Document | undefined): void {
    this.records = true;
    for (const document of this.unrecorded) {
      if (document === evaluated) continue;
      this.unrecorded.delete(document);
      if (this.given.delete(document)) this.changed.push(document.file);
    }
  }

  takeChanged(): string[] {
    return this.changed.splice(0);
  }

  /** Whether only comments, layout or types differ, or all that differs has been evaluated. */
  private async runsTheSame(document: Document, before: string, text: string): Promise<boolean> {
    if (document.file.endsWith('.json')) return false;
    try {
      await this.catchUp(document);
      const old = await this.workspace.outlineOf(document, before);
      const fresh = await this.workspace.outlineOf(document, text);
      if (keysOf(old) === keysOf(fresh)) return true;
      const { evaluatedText } = document.scope;
      if (evaluatedText === undefined || !document.scope.covers(fresh)) return false;
      return keysOf(await this.workspace.outlineOf(document, evaluatedText)) === keysOf(fresh);
    } catch {
      // Loading it will say what is wrong.
      return false;
    }
  }

  private read(document: Document): ReturnType<Document['read']> {
    const before = document.now;
    // An application runs what is saved, whatever a client's editor holds.
    const isSavedOnly = this.workspace.application && document.isGiven;
    const result = isSavedOnly
      ? readText(document.file, limitFor(document))
      : document.read(limitFor(document));
    if (document.now !== before) this.workspace.margin.textChanged(document);
    return result;
  }

  private readIfThere(document: Document): string | undefined {
    try {
      return this.read(document).text;
    } catch {
      return undefined;
    }
  }

  private warnOfDamage(document: Document, offset: number): void {
    const text = notUtf8(document.name);
    this.workspace.say(text);
    const entry = Entry.at(spotAt(document, document.now, offset), undefined, {
      kind: 'info',
      hits: oneHit(text),
    });
    if (entry) this.workspace.margin.add(entry);
  }
}
