// Has a project's Vite build the modules that a worker asks for, and knows when it would build them otherwise.
import type { BuiltCode } from '../../protocol/built-code';
import type { Statement } from '../../protocol/code';
import { isInstalled } from '../../protocol/packages';
import type { Side } from '../../protocol/toolchain-messages';
import type { ModuleName, Questions, Resolution } from '../../protocol/worker-messages';
import { frameworkOf } from '../components/script-blocks';
import type { Document } from '../documents/document';
import { languageOf } from '../project/traits';
import { stampOf } from '../text/read-text';
import { ownSide } from '../toolchains/sides';
import { ToolchainFailure, withoutToolchain, type Toolchain } from '../toolchains/toolchain';
import type { BuildContext } from './context';
import { resolveImport } from './imports';
import { keyOf, ModuleIds } from './module-ids';
import { isForNode, needsMetadata, needsOf } from './needs';
import { isRuneModule, keepingReactive, viewsOf } from './region-text';

export interface ModuleBuild {
  built?: BuiltCode;
  metaEnv?: Record<string, unknown>;
  needsDom?: boolean;
  /** Why it is compiled without its toolchain. */
  remark?: string;
}

interface Made extends ModuleName {
  side: Side;
  /** Its code, with the values that go into it. Nothing for one that was evaluated, not imported. */
  signature?: string;
  /** For a component: the text that it was made of. */
  markup?: string;
  stamps?: [file: string, id: string][];
  /** It depends on which files there are, or on a plugin's state. */
  isVolatile?: boolean;
  /** The module that each of its specifiers has led to. */
  imports: Map<string, string>;
}

const targetOf = (found: Resolution): string => `${found.file} ${'query' in found && found.query}`;

export class BuiltModules {
  private readonly ids: ModuleIds;
  private readonly made = new Map<string, Made>();

  constructor(private readonly context: BuildContext) {
    this.ids = new ModuleIds(context.toolchains, context.documents);
  }

  /** Whether it is no script of the workspace's, so that only Vite can say what it holds. */
  has(module: ModuleName): boolean {
    return !!this.ids.find(module);
  }

  isMade(module: ModuleName): boolean {
    return this.made.has(keyOf(module));
  }

  async resolve(request: Parameters<Questions['resolve']>[0]): Promise<Resolution> {
    const found = await resolveImport(request, this.context, this.ids);
    const { from: file, query, specifier, mode } = request;
    if (mode === 'import')
      this.made.get(keyOf({ file, query }))?.imports.set(specifier, targetOf(found));
    return found;
  }

  /** The text to build a module of, if it is a script or a component. */
  textOf(module: ModuleName): string | undefined {
    const { file } = module;
    const { isVirtual = false, isWholeFile = true } = this.ids.find(module) ?? {};
    const isCode = !isVirtual && (frameworkOf(file) ?? (isWholeFile && languageOf(file)));
    return isCode ? this.context.read(this.context.documents.at(file)).text : undefined;
  }

  /** Rejects with a ToolchainFailure. */
  async build(module: ModuleName, text: string | undefined): Promise<ModuleBuild> {
    const { context } = this;
    const { file } = module;
    const project = context.toolchains.projectOf(file);
    if (!project) return {};
    const document = context.documents.at(file);
    const isOwn = text !== undefined && !isInstalled(file);
    const statements = isOwn ? await context.outlineOf(document, text) : [];
    const needs = needsOf({ text: text ?? '', statements, running: statements }, project);
    if (isOwn) this.ids.setOwnSide(file, ownSide(file, text, statements, project));
    const needsDom =
      context.toolchains.current.side === 'browser' && (needs.dom || !!frameworkOf(file));
    const isOptional = !this.has(module) && needs.build !== 'certain';
    const isLeftAlone = (): boolean =>
      needs.build === 'none' || needsMetadata(context.traitsOf(document, text!).dialect, text!);
    if (
      project.tool !== 'vite' ||
      (!this.has(module) && isForNode(file, statements, project)) ||
      (isOptional && isLeftAlone())
    )
      return { needsDom };
    try {
      return {
        ...(await this.buildWith(context.toolchains.of(project), module, text, statements)),
        needsDom,
      };
    } catch (failure) {
      if (!(failure instanceof ToolchainFailure) || failure.kind !== 'unavailable' || !isOptional)
        throw failure;
      return { needsDom, remark: withoutToolchain(failure) };
    }
  }

  /** The workspace's components and assets that have been imported. */
  files(): string[] {
    return [...this.made.values()]
      .filter((made) => this.has(made) && !this.ids.find(made)?.side)
      .map(({ file }) => this.context.documents.nameOf(file));
  }

  forget(file: string): void {
    for (const [key, made] of this.made) if (made.file === file) this.made.delete(key);
  }

  /** A whole-file run has made a module, which importers on the other side may not be able to use. */
  ranWhole({ file }: Document, text: string): void {
    const { project, side } = this.context.toolchains.current;
    this.made.delete(keyOf({ file }));
    if (
      project?.tool === 'vite' &&
      (isRuneModule(file) || /\.SSR\b|['"](\$app\/|svelte)/.test(text))
    )
      this.made.set(keyOf({ file }), { file, side, imports: new Map() });
  }

  /** Gives their files, so that they can load again. */
  forgetComponents(): string[] {
    const files = [...this.made.values()]
      .map(({ file }) => file)
      .filter((file) => frameworkOf(file) && !isInstalled(file));
    for (const file of files) this.forget(file);
    return files;
  }

  /** The files whose modules would now be built, or linked, in another way. */
  async findChanged(mustAll: boolean, spared: string | undefined): Promise<string[]> {
    if (!this.made.size) return [];
    const all = [...this.made.values()].filter(({ file }) => file !== spared);
    const verdicts = await Promise.all(
      all.map((made) => mustAll || this.hasChanged(made).catch(() => true)),
    );
    return [...new Set(all.filter((_, at) => verdicts[at]).map(({ file }) => file))];
  }

  private async buildWith(
    toolchain: Toolchain,
    module: ModuleName,
    text: string | undefined,
    statements: readonly Statement[],
  ): Promise<ModuleBuild> {
    const { file, query } = module;
    const { id = file, isVirtual = false } = this.ids.find(module) ?? {};
    const side = this.ids.sideOf(module);
    const markup = frameworkOf(file) && this.context.documents.at(file).markupOf(text);
    // It must come out as it does when it is evaluated, since both work in one scope.
    const script =
      text !== undefined && isRuneModule(file)
        ? `${text}\n;${keepingReactive(statements, text)}${statements.map(viewsOf).join('')}`
        : text;
    const own = text === undefined ? [[file, stampOf(file).id] as [string, string]] : [];
    const { code, mappings, inputs, configFiles } = await toolchain.call('build', {
      id,
      text: markup ?? script,
      side,
    });
    const { define, metaEnv: env } = await toolchain.ready();
    toolchain.watch(configFiles);
    const metaEnv = code.includes('import.meta') ? { ...env, SSR: side === 'server' } : undefined;
    const defined = Object.entries(define).filter(([key]) => code.includes(key));
    this.made.set(keyOf(module), {
      file,
      query,
      side,
      signature: code + JSON.stringify([metaEnv, defined]),
      markup,
      stamps: [...own, ...inputs.map((input): [string, string] => [input, stampOf(input).id])],
      isVolatile: isVirtual || !!text?.includes('import.meta.glob'),
      imports: this.made.get(keyOf(module))?.imports ?? new Map<string, string>(),
    });
    return { built: { code, mappings, define }, metaEnv };
  }

  private async hasChanged(made: Made): Promise<boolean> {
    const { toolchains, documents } = this.context;
    const { file, query, side, signature, markup, stamps = [], isVolatile, imports } = made;
    const isInCurrent = (): boolean =>
      toolchains.projectOf(file)?.root === toolchains.current.project?.root;
    const hasMoved = toolchains.handOver(file) || (side !== this.ids.sideOf(made) && isInCurrent());
    // Packages load once, as they do under Node.
    if (isInstalled(file) && !hasMoved) return false;
    if (stamps.some(([input, id]) => stampOf(input).id !== id)) return true;
    if (markup !== undefined && documents.at(file).markupOf(this.textOf(made)) !== markup)
      return true;
    if (!hasMoved && !(isVolatile && isInCurrent())) return false;

    await this.build(made, this.textOf(made));
    if (signature === undefined || this.made.get(keyOf(made))?.signature !== signature) return true;
    for (const [specifier, before] of hasMoved ? imports : []) {
      const found = await resolveImport(
        { specifier, from: file, query, mode: 'import' },
        this.context,
        this.ids,
      );
      if (targetOf(found) !== before) return true;
    }
    return false;
  }
}
