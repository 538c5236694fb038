// Decides what a specifier means, and whether Gloss or Node loads it.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { ASSET } from '../../protocol/assets';
import { MAX_SOURCE_LENGTH } from '../../protocol/limits';
import type { Questions, Resolution } from '../../protocol/worker-messages';
import { realPathOf } from '../../system/real-path';
import { conditionsOf } from '../processes/launch';
import { foldersUpFrom } from '../project/folders';
import { jsonProblem } from '../project/json-problem';
import type { BuildContext } from './context';

type Request = Parameters<Questions['resolve']>[0];

const PACKAGE = /^((?:@[\w.~-]+\/)?\w[\w.~-]*)(?:\/(.*))?$/;

function classify(
  found: string,
  query: string | undefined,
  { mode }: Request,
  root: string,
): Resolution {
  // Yarn gives a workspace with peer dependencies a virtual path for each of its dependents.
  const real = found.replace(/[\\/]__virtual__[\\/][^\\/]+[\\/](\d+)(?=[\\/])/, (_, up) =>
    `${path.sep}..`.repeat(Number(up)),
  );
  const inner = found.startsWith(root + path.sep) ? found.slice(root.length) : found;
  const isInstalled = /[\\/]node_modules[\\/]/.test(inner);
  const file = isInstalled ? found : realPathOf(path.normalize(real));
  if (ASSET.test(file) || /^(raw|url|inline)$/.test(query ?? ''))
    return { kind: 'asset', file, query };
  const isCopy = query && mode === 'import' && !/\.c[jt]s$/.test(file);
  const source: Resolution = { kind: 'source', file, ...(isCopy && { query }) };
  // Node runs neither TypeScript nor JSX in a package, and imports JSON only with an attribute.
  if (/\.([cm]?tsx?|jsx)$/.test(file)) return source;
  const isArchived = /\.zip[\\/]/.test(file);
  if (file.endsWith('.json'))
    return { kind: isInstalled && (mode === 'require' || isArchived) ? 'package' : 'json', file };
  if (isInstalled || !/(\.[cm]?js|[\\/][^.\\/]+)$/.test(file)) return { kind: 'package', file };
  const isHuge = (statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_SOURCE_LENGTH;
  return isHuge ? { kind: 'package', file } : source;
}

/** A file that is in the editor and not yet on disk. */
function findUnsaved(target: string, { documents }: BuildContext): string | undefined {
  const stems = [target, target.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'), path.join(target, 'index')];
  return stems
    .flatMap((stem) =>
      ['', '.ts', '.tsx', '.js', '.jsx'].map((extension) => documents.find(stem + extension)),
    )
    .find((document) => document?.isGiven)?.file;
}

/** What is wrong with the package.json that governs a folder. */
function manifestProblem(folder: string): string | undefined {
  const manifest = foldersUpFrom(folder)
    .map((each) => path.join(each, 'package.json'))
    .find((each) => existsSync(each));
  return manifest && jsonProblem(manifest);
}

export async function resolveSpecifier(
  request: Request,
  context: BuildContext,
): Promise<Resolution> {
  const { from, mode } = request;
  const { options, configuration, compiler, documents } = context;
  // Evaluated code must get the very modules that Node has loaded for the application.
  if (!context.target.can.loadModules) return { kind: 'package' };
  const [, bare = '', query] = /^(.[^?]*)(?:\?(.*))?$/s.exec(request.specifier) ?? [];
  const specifier = bare.startsWith('file:') ? fileURLToPath(bare) : bare;
  const tsconfig = configuration.tsconfigOf(from);
  const conditions = [
    ...conditionsOf(options.nodeArgs),
    ...(tsconfig?.options.customConditions ?? []),
  ];
  const lookUp = async (
    wanted: string,
    importer: string,
    aliases: string[] = [],
  ): Promise<string | undefined> => {
    const result = await compiler.call('resolve', {
      specifier: wanted,
      from: importer,
      mode,
      conditions,
      aliases,
    });
    return 'file' in result ? result.file : undefined;
  };

  const isPath = /^\.\.?([\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
  let file = await lookUp(specifier, from, isPath ? [] : tsconfig?.aliasesOf(specifier));
  if (!file && isPath) file = findUnsaved(path.resolve(path.dirname(from), specifier), context);
  if (!file && specifier.includes('%')) file = await lookUp(decodeURIComponent(specifier), from);

  const [, name, subpath = 'index'] = PACKAGE.exec(specifier) ?? [];
  if (file) return classify(file, query, request, documents.realRoot);
  const unresolved = (folder: string | undefined): Resolution & { kind: 'package' } => {
    const problem =
      manifestProblem(path.dirname(from)) ??
      (folder && manifestProblem(folder)) ??
      (isPath ? undefined : tsconfig?.problem);
    const failure = `Cannot find '${specifier}', perhaps because ${problem} Mend that file.`;
    return { kind: 'package', ...(problem && { failure }) };
  };
  if (!name) return unresolved(isPath ? path.resolve(path.dirname(from), specifier) : undefined);
  const installed = foldersUpFrom(path.dirname(from))
    .map((folder) => path.join(folder, 'node_modules', name))
    .find((folder) => existsSync(folder));
  // A workspace's package that has not been built yet still has its sources.
  if (installed)
    file = await lookUp(
      path.join(installed, 'src', subpath.replace(/^(dist|lib|build)\//, '')),
      from,
    );
  for (const folder of installed ? [] : [options.root, ...(options.packageFolders ?? [])]) {
    file ??= await lookUp(specifier, path.join(realPathOf(folder), 'index.js'));
  }
  const found = file && classify(file, query, request, documents.realRoot);
  if (found && (!installed || found.kind === 'source')) return found;
  return { ...unresolved(installed), ...(!installed && { missing: name }) };
}
