// Has a project's Vite build the modules that a worker asks for, and knows when it would build them otherwise.
import path from 'node:path';
import type { BuiltCode } from '../../protocol/built-code';
import { isInstalled } from '../../protocol/packages';
import type { Side } from '../../protocol/toolchain-messages';
import type { Resolution } from '../../protocol/worker-messages';
import { frameworkOf } from '../components/script-blocks';
import type { Document } from '../document';
import { languageOf } from '../project/traits';
import { stampOf } from '../text/read-text';
import type { Workspace } from '../workspace';
import { resolveImport, type ViteIds } from './imports';
import { isForNode, needsOf } from './needs';
import { isRuneModule, keepingReactive, viewsOf } from './region-text';
import { isServerSpecifier, ownSide } from './sides';
import { ToolchainFailure } from './toolchain';

export interface ModuleBuild {
  built?: BuiltCode;
  metaEnv?: Record<string, unknown>;
  needsDom?: boolean;
  /** Why it is compiled without its toolchain. */
  remark?: string;
}

interface Made {
  document: Document;
  query: string | undefined;
  /** With the values that go into it. */
  code: string;
  side: Side;
  /** For a component: the text that it was made of. */
  markup: string | undefined;
  stamps: [string, string][];
  /** It depends on which files there are, or on a plugin's state. */
  isVolatile: boolean;
}

const keyOf = ({ file, query = '' }: { file: string; query?: string }): string =>
  `${file}?${query}`;

export class BuiltModules implements ViteIds {
  private readonly ids = new Map<string, string>();
  private readonly virtualIds = new Map<string, string>();
  /** Modules that are server code whoever imports them. */
  private readonly ofServer = new Set<string>();
  private readonly made = new Map<string, Made>();
  /** For each module, the file that each of its specifiers has led to. */
  private readonly resolutions = new Map<string, Map<string, string | undefined>>();

  constructor(private readonly workspace: Workspace) {}

  idOf(file: string): string | undefined {
    return this.virtualIds.get(file);
  }

  sideOf(file: string): Side {
    return this.ofServer.has(file) ? 'server' : this.workspace.toolchains.current.side;
  }

  remember(found: { file: string; query?: string }, id: string, specifier: string): void {
    this.ids.set(keyOf(found), id);
    if (path.basename(found.file).startsWith('[') && !stampOf(found.file).id)
      this.virtualIds.set(found.file, id);
    if (specifier.startsWith('$') && isServerSpecifier(specifier)) this.ofServer.add(found.file);
  }

  /** Whether it is no script of the workspace's, so that only Vite can say what it holds. */
  has(module: { file: string; query?: string }): boolean {
    return this.ids.has(keyOf(module));
  }

  isMade(module: { file: string; query?: string }): boolean {
    return this.made.has(keyOf(module));
  }

  async resolve(request: Parameters<typeof resolveImport>[0]): Promise<Resolution> {
    const found = await resolveImport(request, this.workspace, this);
    const { from, specifier, mode } = request;
    if (mode === 'import') this.resolutions.get(from)?.set(specifier, found.file);
    return found;
  }

  /** `text` is given for a script or a component. Rejects with a ToolchainFailure. */
  async build(
    document: Document,
    query: string | undefined,
    text: string | undefined,
  ): Promise<ModuleBuild> {
    const { workspace } = this;
    const { file } = document;
    const project = workspace.toolchains.projectOf(file);
    if (!project) return {};
    const id = this.ids.get(keyOf({ file, query }));
    const isOwn = text !== undefined && !isInstalled(file);
    const statements =
      isOwn || (text && isRuneModule(file)) ? await workspace.outlineOf(document, text) : [];
    const needs = needsOf({ text: text ?? '', statements, running: statements }, project);
    if (isOwn)
      this.ofServer[ownSide(file, text, statements, project) === 'server' ? 'add' : 'delete'](file);
    const side = this.sideOf(file);
    const needsDom =
      workspace.toolchains.current.side === 'browser' && (needs.dom || !!frameworkOf(file));
    const isLeftAlone =
      needs.build === 'none' ||
      isForNode(file, statements, project) ||
      (needs.build === 'maybe' && needsMetadata(workspace, document, text ?? ''));
    if (project.tool !== 'vite' || (id === undefined && isLeftAlone)) return { needsDom };

    const toolchain = workspace.toolchains.of(project);
    const markup = frameworkOf(file) ? document.markupOf(text) : undefined;
    const suffix =
      isRuneModule(file) && !isInstalled(file)
        ? `\n;${keepingReactive(statements, text ?? '')}${statements.map(viewsOf).join('')}`
        : '';
    try {
      const stamps: Made['stamps'] = isOwn ? [] : [[file, stampOf(file).id]];
      const request = {
        id: id ?? file,
        text: markup ?? (text === undefined ? undefined : text + suffix),
        side,
      };
      const { code, mappings, inputs, configFiles } = await toolchain.call('build', request);
      const { define, metaEnv } = await toolchain.ready();
      toolchain.watch(configFiles);
      stamps.push(...inputs.map((input): [string, string] => [input, stampOf(input).id]));
      const isVolatile = this.virtualIds.has(file) || !!text?.includes('import.meta.glob');
      const env = code.includes('import.meta') ? { ...metaEnv, SSR: side === 'server' } : undefined;
      this.made.set(keyOf({ file, query }), {
        document,
        query,
        code:
          code +
          JSON.stringify([env, Object.entries(define).filter(([key]) => code.includes(key))]),
        side,
        markup,
        stamps,
        isVolatile,
      });
      if (!this.resolutions.has(file)) this.resolutions.set(file, new Map());
      return { built: { code, mappings, define }, metaEnv: env, needsDom };
    } catch (failure) {
      const canDoWithout = id === undefined && needs.build === 'maybe';
      if (!(failure instanceof ToolchainFailure) || failure.kind !== 'unavailable' || !canDoWithout)
        throw failure;
      return { needsDom, remark: withoutToolchain(failure) };
    }
  }

  /** The text to build a module of, if it has one that Gloss knows. */
  textOf(document: Document, query: string | undefined): string | undefined {
    const isCode = frameworkOf(document.file) ?? (!query && languageOf(document.file));
    return isCode && !this.virtualIds.has(document.file)
      ? this.workspace.read(document).text
      : undefined;
  }

  files(): string[] {
    return [...this.made.values()].flatMap(({ document, query }) =>
      query && !isInstalled(document.file) && !this.idOf(document.file) ? document.name : [],
    );
  }

  forget(file: string): void {
    for (const [key, { document }] of this.made) if (document.file === file) this.made.delete(key);
    this.resolutions.delete(file);
  }

  /** A whole-file run has made a module, which importers on the other side may not be able to use. */
  ranWhole(document: Document, text: string): void {
    const { project, side } = this.workspace.toolchains.current;
    const { file } = document;
    this.made.delete(keyOf({ file }));
    if (project?.tool !== 'vite' || !(isRuneModule(file) || /\.SSR\b|['"]\$app\//.test(text)))
      return;
    this.made.set(keyOf({ file }), {
      document,
      query: undefined,
      code: '',
      side,
      markup: undefined,
      stamps: [],
      isVolatile: false,
    });
  }

  /** Gives their files, so that they can load again. */
  forgetComponents(): string[] {
    const files = [...this.made.values()]
      .map(({ document }) => document.file)
      .filter((file) => frameworkOf(file) && !isInstalled(file));
    for (const file of files) this.forget(file);
    return files;
  }

  /** The files whose modules would now be built, or linked, in another way. */
  async findChanged(mustAll: boolean, spared: string | undefined): Promise<string[]> {
    if (!this.made.size) return [];
    const all = [...this.made.values()].filter(({ document }) => document.file !== spared);
    const verdicts = await Promise.all(
      all.map((made) => mustAll || this.hasChanged(made).catch(() => true)),
    );
    return [...new Set(all.filter((_, at) => verdicts[at]).map(({ document }) => document.file))];
  }

  private async hasChanged({
    document,
    query,
    code,
    side,
    markup,
    stamps,
    isVolatile,
  }: Made): Promise<boolean> {
    const { toolchains } = this.workspace;
    const { file } = document;
    const isOtherSide =
      toolchains.handOver(file) ||
      (side !== this.sideOf(file) &&
        toolchains.projectOf(file)?.root === toolchains.current.project?.root);
    // A package's files change only with an install, which restarts the toolchain.
    if (isInstalled(file) && !isOtherSide) return false;
    if (stamps.some(([input, id]) => stampOf(input).id !== id)) return true;
    if (markup !== undefined && document.markupOf(this.textOf(document, query)) !== markup)
      return true;
    if (!isOtherSide && !isVolatile) return false;

    await this.build(document, query, this.textOf(document, query));
    const fresh = this.made.get(keyOf({ file, query }));
    if (fresh?.code !== code) return true;
    for (const [specifier, before] of isOtherSide ? (this.resolutions.get(file) ?? []) : []) {
      const found = await resolveImport(
        { specifier, from: file, mode: 'import' },
        this.workspace,
        this,
      );
      if (found.file !== before) return true;
    }
    return false;
  }
}

export const withoutToolchain = ({ message }: ToolchainFailure): string =>
  `Ran without its toolchain. ${message}`;

/** Before version 8, Vite drops the metadata that such a project's decorators rely on. */
export const needsMetadata = (workspace: Workspace, document: Document, text: string): boolean =>
  workspace.traitsOf(document, text).dialect.decoratorMetadata && /^\s*@\w/m.test(text);
