// Gives the worker the workspace's modules, and knows which of those have changed since.
import type { Statement, Watch } from '../../protocol/code';
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import { LineIndex } from '../../protocol/line-index';
import { isInstalled } from '../../protocol/packages';
import type { Location } from '../../protocol/places';
import { MAY_HAVE_WATCHES, watchesOf } from '../../protocol/watches';
import type { LoadedSource, ModuleName, Questions } from '../../protocol/worker-messages';
import { BuiltModules, type ModuleBuild } from '../building/built-modules';
import { namesIn } from '../building/region-text';
import { TypeAnswers } from '../building/type-answers';
import type { Document } from '../documents/document';
import type { Placements } from '../documents/placements';
import { Entry } from '../margin/entry';
import { spotAt } from '../margin/error-notes';
import { oneHit } from '../margin/hits';
import { compileCached } from '../processes/compile-cache';
import { isInside } from '../processes/restriction';
import { notUtf8, readText } from '../text/read-text';
import { Snippet } from '../text/snippet';
import { refusalOfFlow } from '../toolchains/platforms';
import { ToolchainFailure } from '../toolchains/toolchain';
import type { Workspace } from '../workspace';
import { RunningHandlers } from './handlers';
import { ServedModules } from './served-modules';

const MAX_JSON_LENGTH = 200 * 2 ** 20;

const limitFor = ({ file }: Document): number | undefined =>
  file.endsWith('.json') ? MAX_JSON_LENGTH : undefined;

const keysOf = (statements: readonly Statement[]): string =>
  statements.flatMap(({ kind, key }) => (kind === 'type' ? [] : [key])).join();

export class Modules {
  readonly built: BuiltModules;
  readonly types: TypeAnswers;
  readonly served: ServedModules;
  readonly handlers: RunningHandlers;
  /** The text that each file's importers were given. */
  private readonly given = new Map<Document, string>();
  /** Whether modules are compiled to be recorded, and those that were not. */
  records = false;
  private readonly unrecorded = new Set<Document>();
  /** To a registered loader, any change may matter. */
  private readonly transformed = new WeakSet<Document>();
  private readonly changed: string[] = [];
  private configurationVersion = 0;
  /** What each module that a toolchain built declares. A plugin may have taken some of it out. */
  private readonly builtNames = new Map<Document, Set<string>>();
  private readonly loading = new Map<number, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly placements: Placements,
  ) {
    this.built = new BuiltModules(workspace);
    this.types = new TypeAnswers(workspace);
    this.handlers = new RunningHandlers(placements);
    this.served = new ServedModules(workspace, placements, this.handlers);
  }

  async load({
    file,
    query,
    kind,
    mustRun,
    transformed,
  }: Parameters<Questions['load']>[0]): Promise<LoadedSource> {
    const { workspace } = this;
    if (workspace.readable?.every((folder) => !isInside(file, folder)))
      throw new Error(`Restricted mode refused reading ${file}`);
    const document = workspace.documents.at(file);
    if (transformed !== undefined)
      return this.loadTransformed(document, { query, kind }, transformed);
    if (this.built.has({ file, query }))
      return this.compile(document, query, this.built.textOf({ file, query }));
    const { text, damage } = this.read(document);
    this.given.set(document, text);
    if (kind === 'json' && damage !== undefined)
      this.warn(document, notUtf8(document.name), damage);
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

    const source = await this.compile(document, query, text);
    if (!('chunk' in source)) return source;
    this.loading.set(source.chunk.id, text);
    // An application's first file may wait for ever at its top level, and its names must not be made twice.
    if (!workspace.target.can.rerunCode) document.scope.unreadText = text;
    if (damage !== undefined) this.warn(document, notUtf8(document.name), damage);
    return source;
  }

  /** A registered loader has made its code, which has none of the file's lines. */
  private async loadTransformed(
    document: Document,
    { query, kind }: { query: string | undefined; kind: 'source' | 'json' },
    text: string,
  ): Promise<LoadedSource> {
    const { file } = document;
    const written = this.readIfThere(document);
    if (written !== undefined) this.given.set(document, written);
    this.transformed.add(document);
    if (kind === 'json') return { text };
    const dialect = { ...this.workspace.traitsOf(document, '').dialect, language: 'js' as const };
    const compiled = await compileCached(this.workspace.compiler, {
      text,
      dialect: { ...dialect, keepsImports: true, takesWhole: undefined },
      isStrict: true,
    });
    if ('error' in compiled) {
      const message = `${compiled.error.message} (in what a loader made of ${document.name})`;
      return { error: { name: 'SyntaxError', message } };
    }
    const id = this.placements.add(document, compiled.chunk, text, []);
    return { chunk: { ...compiled.chunk, id, file, query, format: 'module', isTypeScript: false } };
  }

  /** Without a text, the module is all the toolchain's making, and has no lines. */
  private async compile(
    document: Document,
    query: string | undefined,
    source: string | undefined,
  ): Promise<LoadedSource> {
    const { workspace } = this;
    const { file } = document;
    const failed = (name: string, message: string, location?: Location): LoadedSource => {
      const isHere = location?.file === file;
      const place = isHere ? ` (${document.name}:${location.line}:${location.column})` : '';
      return { error: { name: isHere ? name : 'Error', message: message + place, location } };
    };
    let build: ModuleBuild;
    try {
      build = await this.built.build({ file, query }, source);
    } catch (failure) {
      if (!(failure instanceof ToolchainFailure)) throw failure;
      return failed('SyntaxError', failure.message, failure.location);
    }

    const { built, remark, ...needs } = build;
    const text = source ?? '';
    const { dialect, format, isStrict } = workspace.traitsOf(document, text);
    // An application cannot load a module again, so its code is always ready to be recorded.
    const forwards = workspace.target.can.forwardCalls;
    const records =
      (this.records || forwards) && source !== undefined && !(built && isInstalled(file));
    const compiled = await compileCached(workspace.compiler, {
      text,
      dialect,
      isStrict,
      records,
      forwards,
      watches: await this.watchesIn(document, text),
      built,
      facts: built ? undefined : await this.types.facts(document, text, dialect),
    });
    if ('error' in compiled) {
      const location = { file, ...new LineIndex(text).positionAt(compiled.error.offset) };
      const isNative = workspace.toolchains.projectOf(file)?.tool === 'react-native';
      return failed(
        'SyntaxError',
        refusalOfFlow(text, isNative) ?? compiled.error.message,
        location,
      );
    }
    const pieces =
      source === undefined ? [] : [{ snippet: Snippet.ofModule(document, text), start: 0 }];
    const id = this.placements.add(document, compiled.chunk, text, pieces);
    for (const entry of workspace.margin.entriesOf(document))
      if (!entry.owner) workspace.margin.remove(entry);
    if (built && !query) this.builtNames.set(document, namesIn(compiled.chunk));
    else if (!query) this.builtNames.delete(document);
    if (remark) this.warn(document, remark, 0);
    const isTypeScript = dialect.language.startsWith('ts');
    const chunk = { ...compiled.chunk, ...needs, id, file, query, format, isTypeScript };
    this.handlers.number(chunk, 'module');
    return { chunk };
  }

  private async watchesIn(document: Document, text: string): Promise<Watch[] | undefined> {
    if (!this.workspace.target.can.noteOwnWork || !MAY_HAVE_WATCHES.test(text)) return undefined;
    return watchesOf(await this.workspace.outlineOf(document, text));
  }

  async loadIfNew({ file, query }: ModuleName): Promise<IdentifiedChunk | undefined> {
    const document = this.workspace.documents.at(file);
    const mayBeLoaded = this.built.has({ file, query })
      ? this.built.isMade({ file, query })
      : this.given.has(document) || document.isLive || document.scope.isUsed;
    if (mayBeLoaded) return undefined;
    const source = await this.load({ file, query, kind: 'source', mustRun: true });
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
    this.built.ranWhole(document, text);
  }

  /** Brings a scope's record up to date with what ran when the file was imported. */
  async catchUp(document: Document): Promise<void> {
    const { scope } = document;
    const text = scope.unreadText;
    if (text === undefined) return;
    scope.unreadText = undefined;
    const served = this.served.of(document);
    const present = served.length
      ? new Set(served.flatMap(({ names }) => names))
      : this.builtNames.get(document);
    for (const statement of await this.workspace.outlineOf(document, text)) {
      scope.add(statement);
      for (const name of statement.declares) if (present?.has(name) === false) scope.forget(name);
    }
  }

  /** Looks for modules to reload. Evaluating in a file works in its scope, so that one is spared. */
  async check(evaluated: Document | undefined): Promise<void> {
    const { configurationVersion, target } = this.workspace;
    if (!target.can.rerunCode) return;
    const mustAll = configurationVersion !== this.configurationVersion;
    this.configurationVersion = configurationVersion;
    for (const [document, before] of this.given) {
      if (document === evaluated) continue;
      const text = mustAll ? undefined : this.readIfThere(document);
      const isUsable =
        text !== undefined && (document.isLive || !(await this.types.haveChanged(document, text)));
      if (isUsable && text === before) continue;
      if (isUsable && (await this.runsTheSame(document, before, text))) {
        this.given.set(document, text);
      } else {
        this.given.delete(document);
        this.built.forget(document.file);
        this.changed.push(document.file);
      }
    }
    const spared = evaluated && this.given.has(evaluated) ? evaluated.file : undefined;
    for (const file of await this.built.findChanged(mustAll, spared)) {
      this.given.delete(this.workspace.documents.at(file));
      this.built.forget(file);
      this.changed.push(file);
    }
  }

  has(document: Document): boolean {
    return this.given.has(document) || this.served.of(document).length > 0;
  }

  files(): string[] {
    return [...[...this.given.keys()].map(({ name }) => name), ...this.built.files()];
  }

  get hasChanged(): boolean {
    return this.changed.length > 0;
  }

  /** Has every module that could not be recorded load again, but for the file that is evaluated. */
  startRecording(evaluated: Document | undefined): void {
    if (!this.records) this.changed.push(...this.built.forgetComponents());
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
    if (document.file.endsWith('.json') || this.transformed.has(document)) return false;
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
    return !this.workspace.target.can.importUnsavedText && document.isGiven
      ? readText(document.file, limitFor(document))
      : this.workspace.read(document, limitFor(document));
  }

  private readIfThere(document: Document): string | undefined {
    try {
      return this.read(document).text;
    } catch {
      return undefined;
    }
  }

  private warn(document: Document, text: string, offset: number): void {
    this.workspace.say(text);
    const entry = Entry.at(spotAt(document, document.now, offset), undefined, {
      kind: 'info',
      hits: oneHit(text),
    });
    if (entry) this.workspace.margin.add(entry);
  }
}
