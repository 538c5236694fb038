// Decides what a specifier means in a project that a bundler builds.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { STYLESHEET } from '../../protocol/assets';
import { BUILT_COPY } from '../../protocol/built-code';
import { isInstalled, packageAround } from '../../protocol/packages';
import type { Side } from '../../protocol/toolchain-messages';
import type { PackageResolution, Questions, Resolution } from '../../protocol/worker-messages';
import { frameworkOf } from '../components/script-blocks';
import { realPathOf } from '../documents';
import { resolveSpecifier } from '../project/resolution';
import { languageOf } from '../project/traits';
import type { Workspace } from '../workspace';
import { isRelative } from './needs';
import { packageOf, refusalOfNativePackage, refusalOfSpecifier } from './platforms';
import type { Project } from './projects';
import { ToolchainFailure } from './toolchain';

type Request = Parameters<Questions['resolve']>[0];

/** What Vite calls the modules that only it can load. */
export interface ViteIds {
  idOf(file: string): string | undefined;
  sideOf(file: string): Side;
  remember(found: { file: string; query?: string }, id: string, specifier: string): void;
}

const IMAGE = /\.(png|jpe?g|gif|webp|avif|ico|bmp|svg)$/i;

const refused = (message: string): Resolution => ({ kind: 'refused', message });

const isPlainStylesheet = (file: string, query = ''): boolean =>
  STYLESHEET.test(query || file) &&
  !/\.module\./.test(query || file) &&
  /^($|vue&|svelte&)/.test(query) &&
  !query.includes('inline');

/** A plugin is not likely to make anything else of it. */
const isPlain = (found: Resolution): boolean =>
  found.kind === 'asset'
    ? isPlainStylesheet(found.file, found.query)
    : (found.kind === 'json' || found.kind === 'source') && !found.query;

function moduleOf(
  id: string,
  specifier: string,
  project: Project,
  ids: ViteIds,
): Resolution & { file: string } {
  const [, named = '', given] = /^([^?]*)(?:\?(.*))?$/s.exec(id)!;
  const isReal = path.isAbsolute(named) && !id.includes('\0') && existsSync(named);
  const file = isReal
    ? realPathOf(named)
    : path.join(project.root, `[${encodeURIComponent(id).slice(0, 2000)}]`);
  const query = isReal ? given : undefined;
  if (isPlainStylesheet(named, given))
    return { kind: 'asset', file, ...((given || !isReal) && { standIn: { of: 'nothing' } }) };
  if (isReal && !query && file.endsWith('.json')) return { kind: 'json', file };
  const isScript = isReal && !query && languageOf(file);
  // Its own scope is for evaluating in it, and what importers get is another thing.
  const found = { kind: 'source', file, ...(!isScript && { query: query ?? BUILT_COPY }) } as const;
  if (!isScript || isInstalled(file)) ids.remember(found, id, specifier);
  return found;
}

async function resolveWithVite(
  { specifier, from }: Request,
  native: Resolution,
  project: Project,
  workspace: Workspace,
  ids: ViteIds,
): Promise<Resolution> {
  const importer = ids.idOf(from) ?? from;
  const found = await workspace.toolchains
    .of(project)
    .call('resolve', { specifier, importer, side: ids.sideOf(from) });
  if (!found) return native;
  if (found.kind === 'module') return moduleOf(found.id, specifier, project, ids);
  // Node's own choice of a file is the one that other packages get.
  const isAliased = found.specifier !== specifier;
  const ofNode = isAliased
    ? await resolveSpecifier({ specifier: found.specifier, from, mode: 'import' }, workspace)
    : native;
  const isNodes =
    ofNode.kind === 'package' &&
    packageAround(ofNode.file ?? '')?.folder === packageAround(found.file)?.folder;
  const bundled =
    found.bundled === undefined ? undefined : moduleOf(found.bundled, specifier, project, ids);
  return {
    kind: 'package',
    file: isNodes ? ofNode.file : found.file,
    isAliased: isAliased || !isNodes,
    unwrapsDefault: found.unwrapsDefault,
    ...(bundled?.kind === 'source' && { bundled: { kind: 'source', file: bundled.file } }),
  };
}

async function resolveForNext(
  { specifier, from }: Request,
  native: Resolution,
  { root }: Project,
  workspace: Workspace,
): Promise<Resolution> {
  const file = path.join(root, 'package.json');
  if (/^(server|client)-only$/.test(specifier))
    return { kind: 'asset', file, standIn: { of: 'nothing' } };
  if (/^@?next\/font\/(google|local)$/.test(specifier))
    return { kind: 'asset', file, standIn: { of: 'font' } };
  if (native.kind !== 'asset' || native.query || !IMAGE.test(native.file)) return native;
  const next = await resolveSpecifier(
    { specifier: 'next/package.json', from, mode: 'require' },
    workspace,
  );
  return next.file
    ? { ...native, standIn: { of: 'image', next: path.dirname(next.file) } }
    : native;
}

/** Angular's packages are published half compiled, and need its compiler to be there as they load. */
async function withAngularCompiler(
  found: PackageResolution,
  { specifier: wanted, from }: Request,
  workspace: Workspace,
): Promise<Resolution> {
  const specifier = '@angular/compiler';
  const { name = '', needs = [] } = packageOf(found.file ?? '') ?? {};
  if (wanted === specifier || ![name, ...needs].includes('@angular/core')) return found;
  const { file } = await resolveSpecifier({ specifier, from, mode: 'import' }, workspace);
  return file ? { ...found, after: { specifier, file } } : found;
}

async function resolveInProject(
  request: Request,
  native: Resolution,
  project: Project,
  workspace: Workspace,
  ids: ViteIds,
): Promise<Resolution> {
  const { specifier, from, mode } = request;
  if (project.tool === 'react-native') {
    const failure = native.file && refusalOfNativePackage(specifier, native.file);
    if (!failure) return native;
    return native.kind === 'package'
      ? { ...native, failure }
      : native.kind === 'source'
        ? refused(failure)
        : native;
  }
  if (project.tool !== 'vite') {
    const found =
      project.tool === 'next' ? await resolveForNext(request, native, project, workspace) : native;
    if (found.kind !== 'package' || !found.file || !/\.m?js$/.test(found.file)) return found;
    return { ...found, unwrapsDefault: true, bundled: { kind: 'source', file: found.file } };
  }
  const isConfiguration = path.dirname(from) === project.root && /\.config\.\w+$/.test(from);
  const isSettled =
    isRelative(specifier) && isPlain(native) && !project.rewrites.imports && !isInstalled(from);
  if (mode === 'require' || isConfiguration || isSettled) return native;
  try {
    return await resolveWithVite(request, native, project, workspace, ids);
  } catch (failure) {
    if (!(failure instanceof ToolchainFailure)) throw failure;
    const canDoWithout =
      native.file !== undefined && !frameworkOf(native.file) && !/\?(?!raw$)/.test(specifier);
    if (failure.kind === 'unavailable' && canDoWithout) return native;
    return { kind: 'refused', message: failure.message, location: failure.location };
  }
}

export async function resolveImport(
  request: Request,
  workspace: Workspace,
  ids: ViteIds,
): Promise<Resolution> {
  const { specifier, from, mode } = request;
  const { toolchains } = workspace;
  const native = await resolveSpecifier(request, workspace);
  // A component is built by its own project, whoever imports it.
  const isComponent = !!native.file && !!frameworkOf(native.file);
  const project =
    toolchains.projectOf(from) ?? (isComponent ? toolchains.projectOf(native.file!) : undefined);
  const found = project ? await resolveInProject(request, native, project, workspace, ids) : native;
  const source = found.kind === 'package' ? found.bundled : found;
  if (project && source?.kind === 'source') toolchains.adopt(source.file, project);
  if (found.kind !== 'package') return found;

  const refusal = !found.isAliased && refusalOfSpecifier(specifier);
  const isStandIn = !specifier.startsWith('react-native') && found.file !== undefined;
  if (refusal && !isStandIn)
    return specifier.startsWith('http') ? { ...found, failure: refusal } : refused(refusal);
  if (isComponent && mode === 'import' && found === native)
    return refused(
      `${path.basename(native.file!)} is a component, which only its project’s Vite can build. ${whyNoVite(workspace)}`,
    );
  const mayBeAngular =
    specifier.startsWith('@angular/') || project?.dependencies.has('@angular/core');
  return mayBeAngular && !toolchains.isOff ? withAngularCompiler(found, request, workspace) : found;
}

export const whyNoVite = ({ toolchains }: Workspace): string =>
  toolchains.isOff ? 'The toolchain is set to node.' : 'No Vite configuration was found.';
