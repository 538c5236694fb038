// Decides what a specifier means in a project that a bundler builds.
import path from 'node:path';
import { isInstalled, packageAround } from '../../protocol/packages';
import type { PackageResolution, Questions, Resolution } from '../../protocol/worker-messages';
import { frameworkOf } from '../components/script-blocks';
import { packageOf, refusalOfNativePackage, refusalOfSpecifier } from '../toolchains/platforms';
import type { Project } from '../toolchains/projects';
import { isServerSpecifier } from '../toolchains/sides';
import { ToolchainFailure } from '../toolchains/toolchain';
import type { BuildContext } from './context';
import { isPlainStylesheet, type ModuleIds } from './module-ids';
import { isPath } from './needs';
import { resolveSpecifier } from './resolution';

type Request = Parameters<Questions['resolve']>[0];

const IMAGE = /\.(png|jpe?g|gif|webp|avif|ico|bmp|svg)$/i;

const refused = (message: string): Resolution => ({ kind: 'refused', message });

/** A plugin is not likely to make anything else of it. */
const isPlain = (found: Resolution): boolean =>
  found.kind === 'asset'
    ? isPlainStylesheet(found.file, found.query)
    : (found.kind === 'json' || found.kind === 'source') && !found.query;

async function resolveWithVite(
  { specifier, from, query }: Request,
  native: Resolution,
  project: Project,
  context: BuildContext,
  ids: ModuleIds,
): Promise<Resolution> {
  const known = ids.find({ file: from, query });
  const importer = known?.isVirtual ? known.id : from;
  const side =
    specifier[0] === '$' && isServerSpecifier(specifier)
      ? 'server'
      : ids.sideOf({ file: from, query });
  const found = await context.toolchains.of(project).call('resolve', { specifier, importer, side });
  if (!found) {
    // Vite finds only what is on the disk.
    const isUnsaved = native.file !== undefined && frameworkOf(native.file);
    return isUnsaved ? ids.add(native.file!, side, project.root) : native;
  }
  if (found.kind === 'module') return ids.add(found.id, side, project.root);
  // Node's own choice of a file is the one that other packages get.
  const isAliased = found.specifier !== specifier;
  const ofNode = isAliased
    ? await resolveSpecifier({ specifier: found.specifier, from, mode: 'import' }, context)
    : native;
  const isNodes =
    ofNode.kind === 'package' &&
    packageAround(ofNode.file ?? '')?.folder === packageAround(found.file)?.folder;
  const bundled =
    found.bundled === undefined ? undefined : ids.add(found.bundled, side, project.root);
  return {
    kind: 'package',
    file: isNodes ? ofNode.file : found.file,
    isAliased: isAliased || !isNodes,
    unwrapsDefault: found.unwrapsDefault,
    ...(bundled?.kind === 'source' && { bundled: { ...bundled, kind: 'source' } }),
  };
}

async function resolveForNext(
  { specifier, from }: Request,
  native: Resolution,
  { root }: Project,
  context: BuildContext,
): Promise<Resolution> {
  const file = path.join(root, 'package.json');
  if (/^(server|client)-only$/.test(specifier))
    return { kind: 'asset', file, standIn: { of: 'nothing' } };
  if (/^@?next\/font\/(google|local)$/.test(specifier))
    return { kind: 'asset', file, standIn: { of: 'font' } };
  if (native.kind !== 'asset' || native.query || !IMAGE.test(native.file)) return native;
  const next = await resolveSpecifier(
    { specifier: 'next/package.json', from, mode: 'require' },
    context,
  );
  return next.file
    ? { ...native, standIn: { of: 'image', next: path.dirname(next.file) } }
    : native;
}

/** Angular's packages are published half compiled, and need its compiler to be there as they load. */
async function withAngularCompiler(
  found: PackageResolution,
  { specifier: wanted, from }: Request,
  context: BuildContext,
): Promise<Resolution> {
  const specifier = '@angular/compiler';
  const { name = '', needs = [] } = packageOf(found.file ?? '') ?? {};
  if (wanted === specifier || ![name, ...needs].includes('@angular/core')) return found;
  const { file } = await resolveSpecifier({ specifier, from, mode: 'import' }, context);
  return file ? { ...found, after: { specifier, file } } : found;
}

async function resolveInProject(
  request: Request,
  native: Resolution,
  project: Project,
  context: BuildContext,
  ids: ModuleIds,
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
      project.tool === 'next' ? await resolveForNext(request, native, project, context) : native;
    if (found.kind !== 'package' || !found.file || !/\.m?js$/.test(found.file)) return found;
    return { ...found, unwrapsDefault: true, bundled: { kind: 'source', file: found.file } };
  }
  const isConfiguration = path.dirname(from) === project.root && /\.config\.\w+$/.test(from);
  const isSettled =
    isPath(specifier) && isPlain(native) && !project.rewrites.imports && !isInstalled(from);
  if (mode === 'require' || isConfiguration || isSettled) return native;
  try {
    return await resolveWithVite(request, native, project, context, ids);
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
  context: BuildContext,
  ids: ModuleIds,
): Promise<Resolution> {
  const { specifier, from, mode } = request;
  const { toolchains } = context;
  const native = await resolveSpecifier(request, context);
  // A component is built by its own project, whoever imports it.
  const isComponent = !!native.file && !!frameworkOf(native.file);
  const project =
    toolchains.projectOf(from) ?? (isComponent ? toolchains.projectOf(native.file!) : undefined);
  const found = project ? await resolveInProject(request, native, project, context, ids) : native;
  const source = found.kind === 'package' ? found.bundled : found;
  const isAdopted = project && source?.kind === 'source' && toolchains.adopt(source.file, project);
  if (isAdopted && project.tool === 'vite' && found.kind === 'source')
    return { ...found, isOutdated: true };
  if (found.kind !== 'package') return found;

  const refusal = !found.isAliased && refusalOfSpecifier(specifier);
  const isStandIn =
    found.file !== undefined &&
    (!specifier.startsWith('react-native') || specifier.endsWith('.json'));
  if (refusal && !isStandIn)
    return specifier.startsWith('http') ? { ...found, failure: refusal } : refused(refusal);
  if (isComponent && mode === 'import' && found === native)
    return refused(
      `${path.basename(native.file!)} is a component, which only its project’s Vite can build. ${whyNoVite(context)}`,
    );
  const mayBeAngular =
    specifier.startsWith('@angular/') || project?.dependencies.has('@angular/core');
  return mayBeAngular && !toolchains.isOff ? withAngularCompiler(found, request, context) : found;
}

export const whyNoVite = ({ toolchains }: BuildContext): string =>
  toolchains.isOff ? 'The toolchain is set to node.' : 'No Vite configuration was found.';
