// Works out where an evaluated file is meant to run, and what the worker must put around it.
import type { Statement } from '../../protocol/code';
import { isInstalled } from '../../protocol/packages';
import type { Side } from '../../protocol/toolchain-messages';
import type { RunEnvironment } from '../../protocol/worker-messages';
import type { Document } from '../documents/document';
import { pageOf, type Project } from '../toolchains/projects';
import { ownSide, staticImportsOf } from '../toolchains/sides';
import { ToolchainFailure } from '../toolchains/toolchain';
import type { BuildContext } from './context';
import { needsOf } from './needs';
import { resolveSpecifier } from './resolution';

export interface Surroundings {
  project: Project | undefined;
  side: Side;
  environment: RunEnvironment;
  /** Why the project's variables are missing. */
  failure?: ToolchainFailure;
}

const MAX_FOLLOWED = 30;

/** A file that shows no side has that of the nearest file that it imports which does. */
async function sideOfImports(
  document: Document,
  statements: readonly Statement[],
  project: Project,
  context: BuildContext,
): Promise<Side | undefined> {
  const outlines = new Map([[document, statements]]);
  for (const [{ file: from }, outline] of outlines) {
    const sides = new Set<Side | undefined>();
    for (const specifier of outline.flatMap(staticImportsOf)) {
      if (outlines.size > MAX_FOLLOWED) return undefined;
      const { kind, file } = await resolveSpecifier({ specifier, from, mode: 'import' }, context);
      if (kind !== 'source' || isInstalled(file) || outlines.has(context.documents.at(file)))
        continue;
      const imported = context.documents.at(file);
      const { text } = context.read(imported);
      outlines.set(imported, await context.outlineOf(imported, text));
      sides.add(ownSide(file, text, outlines.get(imported)!, project));
    }
    if (sides.has('browser')) return 'browser';
    if (sides.has('server')) return 'server';
  }
  return undefined;
}

interface Outlined {
  text: string;
  statements: readonly Statement[];
}

/** `code` is that of `home`, the file to evaluate in. `typed` is a console's input. */
export async function enterSurroundings(
  home: Document,
  code: Outlined,
  context: BuildContext,
  typed = code,
): Promise<Surroundings> {
  const { toolchains, documents } = context;
  const project = toolchains.projectOf(home.file);
  const shown = ownSide(
    home.file,
    code.text,
    code.statements,
    project ?? { root: documents.realRoot },
  );
  const follows = !shown && project?.isForBrowsers;
  const found = follows
    ? await sideOfImports(home, code.statements, project, context).catch(() => undefined)
    : shown;
  const side = found ?? (project?.isForBrowsers ? 'browser' : 'server');
  toolchains.current = { file: home.file, project, side };

  const isNative = project?.tool === 'react-native';
  const hasNoDom = shown === 'server' || toolchains.isOff || isNative;
  const dom = hasNoDom ? 'none' : side === 'browser' && project ? 'ready' : 'onDemand';
  const environment: RunEnvironment = { dom, isBundled: !!project && !isNative };
  if (dom === 'ready' && project) environment.page = pageOf(project);
  if (project?.tool === 'vite') environment.variables = { NODE_ENV: 'development' };
  if (project?.tool !== 'next') return { project, side, environment };

  const toolchain = toolchains.of(project);
  const mayReadEnv =
    toolchain.isInUse ||
    typed.statements.some(({ specifiers }) => specifiers) ||
    needsOf({ ...typed, running: typed.statements }).build !== 'none';
  try {
    if (mayReadEnv) environment.variables = (await toolchain.ready()).variables;
    return { project, side, environment };
  } catch (failure) {
    if (!(failure instanceof ToolchainFailure) || failure.kind === 'cancelled') throw failure;
    return { project, side, environment, failure };
  }
}
