// Has a project's Vite build the statements that are to be evaluated, where they need that.
import type { BuiltCode } from '../../protocol/built-code';
import type { Dialect } from '../../protocol/code';
import { LineIndex } from '../../protocol/line-index';
import { FENCE_INDENT } from '../../protocol/marks';
import type { Span } from '../../protocol/span';
import { vuePluginsOf } from '../components/plugins';
import type { Document } from '../documents/document';
import { languageOf } from '../project/traits';
import { ToolchainFailure, withoutToolchain } from '../toolchains/toolchain';
import type { BuildContext } from './context';
import { whyNoVite } from './imports';
import { isForNode, needsMetadata, needsOf, type Code } from './needs';
import { isRuneModule, writeRegions } from './region-text';
import type { Surroundings } from './surroundings';

export interface Building extends Code {
  document: Document;
  dialect: Dialect;
  keptImports: readonly string[];
  runsEpilogue: boolean;
  /** Builds it under another name, which a plugin that takes particular files apart does not know. */
  isRenamed?: boolean;
  surroundings: Surroundings;
}

export interface StatementsBuild {
  needsDom: boolean;
  /** `script` is the text that the code's mappings lead to. */
  output?: { script: string; spans: Span[]; built: BuiltCode; metaEnv: Record<string, unknown> };
  /** Why they are compiled without their toolchain. */
  remark?: string;
}

/** Vite goes by a file's extension, which Markdown, a console and an untitled file do not have. */
const idOf = ({ file }: Document, { language, framework }: Dialect): string =>
  framework || languageOf(file) === language ? file : `${file}.${language}`;

/** What Gloss allows and a build would not: a name declared twice, or an indented fence's string. */
function reliesOnLeniency({ running, text }: Code): boolean {
  const names = running.flatMap(({ kind, declares }) =>
    kind === 'other' || kind === 'loop' ? [] : declares,
  );
  const hasIndentedString = running.some(({ start, end }) => {
    const source = text.slice(start, end);
    return source.includes(FENCE_INDENT) && source.includes('`');
  });
  return hasIndentedString || new Set(names).size < names.length;
}

const usesSvelteSyntax = ({ running, text }: Code): boolean =>
  running.some(
    ({ start, uses, usesLater }) =>
      text[start] === '$' || [...uses, ...usesLater].some((name) => name[0] === '$'),
  );

/** Rejects with a ToolchainFailure, whose location is in the document where the fault is. */
export async function buildStatements(
  building: Building,
  context: BuildContext,
): Promise<StatementsBuild> {
  const { document, dialect, text, statements, surroundings } = building;
  const { project, side, environment, failure } = surroundings;
  const { framework } = dialect;
  if ((!project && !framework) || !building.running.length) return { needsDom: false };
  const needs = needsOf(building, project);
  const isReactive = !!framework || isRuneModule(document.file);
  const needsDom = environment.dom === 'ready' && (needs.dom || isReactive);
  if (project?.tool !== 'vite') {
    if (!framework || needs.build !== 'certain')
      return { needsDom, remark: failure && withoutToolchain(failure) };
    const message = `Only its project’s Vite can build this part of a component. ${whyNoVite(context)}`;
    throw new ToolchainFailure('unavailable', message);
  }
  const isBetterAlone = (): boolean => reliesOnLeniency(building) || needsMetadata(dialect, text);
  if (
    !isReactive &&
    (needs.build === 'none' ||
      isForNode(document.file, statements, project) ||
      (needs.build === 'maybe' && isBetterAlone()))
  )
    return { needsDom };

  const toolchain = context.toolchains.of(project);
  const markup = framework && { text: document.markupOf(text) ?? '', framework };
  const written = writeRegions({ ...building, file: document.file, markup });
  const id = idOf(document, dialect).replace(/(?=\.\w+$)/, building.isRenamed ? '.evaluated' : '');
  try {
    const { code, mappings, configFiles } = await toolchain.call('build', {
      id,
      text: written.text,
      side,
      isEvaluated: true,
    });
    // Svelte 4 has no signals, so all but its own syntax means what it means in a module.
    if (
      framework === 'svelte' &&
      /["']svelte\/internal["']/.test(code) &&
      !usesSvelteSyntax(building)
    )
      return await buildStatements(
        { ...building, dialect: { ...dialect, framework: undefined } },
        context,
      );
    const { define, metaEnv } = await toolchain.ready();
    toolchain.watch(configFiles);
    const plugins = framework === 'vue' ? vuePluginsOf(project) : [];
    const regions = {
      ...written.regions,
      runsEpilogue: building.runsEpilogue && !framework,
      component: framework && { framework, plugins },
    };
    const built = { code, mappings, define, regions };
    return {
      needsDom,
      output: {
        script: written.script,
        spans: regions.running,
        built,
        metaEnv: { ...metaEnv, SSR: side === 'server' },
      },
    };
  } catch (error) {
    if (!(error instanceof ToolchainFailure)) throw error;
    if (error.kind === 'unavailable' && needs.build !== 'certain')
      return { needsDom, remark: withoutToolchain(error) };
    if (error.kind !== 'refused' || !error.location?.file.startsWith(id)) throw error;
    const inBuilt = new LineIndex(written.text).offsetAt(
      error.location.line,
      error.location.column,
    );
    const at = written.regions.running.findIndex(
      ({ start, end }) => start <= inBuilt && inBuilt <= end,
    );
    const offset =
      at < 0
        ? undefined
        : building.running[at]!.start + inBuilt - written.regions.running[at]!.start;
    const position =
      offset === undefined
        ? { line: error.location.line, column: 1 }
        : new LineIndex(text).positionAt(offset);
    throw new ToolchainFailure('refused', error.message, { file: document.file, ...position });
  }
}
