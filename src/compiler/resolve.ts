// Finds the file that a specifier means: as Node would, and then as TypeScript and bundlers do.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { ResolveRequest } from '../protocol/compiler-messages';
import type { PlainResolver, Resolver } from './plain-resolver';
import { oxc } from './syntax/oxc';

const SCRIPTS = ['.js', '.mjs', '.cjs', '.jsx'];
const TYPESCRIPT = ['.ts', '.tsx', '.mts', '.cts'];
const SOURCE_OF = { '.js': ['.ts', '.tsx'], '.jsx': ['.tsx'], '.mjs': ['.mts'], '.cjs': ['.cts'] };

const resolvers = new Map<string, Resolver>();

/** The native one is not shipped for every platform, and on Windows it needs the Visual C++ runtime. */
function resolverClass(): typeof PlainResolver {
  try {
    return oxc('resolver').ResolverFactory as unknown as typeof PlainResolver;
  } catch {
    const plain = createRequire(__filename)(path.join(__dirname, 'plain-resolver.js')) as {
      PlainResolver: typeof PlainResolver;
    };
    return plain.PlainResolver;
  }
}

function resolverFor(conditions: readonly string[], prefersSources: boolean): Resolver {
  const key = `${prefersSources} ${conditions.join()}`;
  let resolver = resolvers.get(key);
  if (resolver) return resolver;
  const inOrder = (sources: string[], built: string[]): string[] =>
    prefersSources ? [...sources, ...built] : [...built, ...sources];
  const options = {
    conditionNames: [...conditions],
    extensions: [...inOrder(TYPESCRIPT, SCRIPTS), '.json', '.node'],
    extensionAlias: Object.fromEntries(
      Object.entries(SOURCE_OF).map(([built, sources]) => [built, inOrder(sources, [built])]),
    ),
    mainFields: ['main', 'module', 'source'],
  };
  const [sibling] = resolvers.values();
  resolver = sibling?.cloneWithOptions(options) ?? new (resolverClass())(options);
  resolvers.set(key, resolver);
  return resolver;
}

export function forgetFiles(): void {
  for (const resolver of resolvers.values()) resolver.clearCache();
}

export function resolve(request: ResolveRequest): { file: string } | { error: string } {
  const { specifier, from, mode, aliases } = request;
  const isPath = /^\.\.?([\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
  const isTypeScript = /\.[cm]?tsx?$/.test(from);
  const other = mode === 'import' ? 'require' : 'import';
  let error: string | undefined;
  // A package with an entry for only the other mode still loads in a project that builds.
  for (const condition of [mode, other]) {
    const conditions = ['node', 'module-sync', condition, ...request.conditions];
    for (const candidate of [...aliases, specifier]) {
      const prefersSources =
        isTypeScript && (isPath || candidate !== specifier || specifier[0] === '#');
      const result = resolverFor(conditions, prefersSources).sync(path.dirname(from), candidate);
      if (result.path !== undefined && !/\.d\.[cm]?ts$/.test(result.path))
        return { file: result.path };
      if (candidate === specifier) error ??= result.error;
    }
  }
  return { error: error ?? `Cannot find module '${specifier}'` };
}
