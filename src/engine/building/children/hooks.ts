// Node's hooks for ES modules, in a process or a thread that a program has started.
import { isBuiltin, type LoadHook, type ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileSource, findSource, isCompiled, isModule } from './sources';

const fileOf = (address: string | undefined): string | undefined =>
  address?.startsWith('file:') ? fileURLToPath(address) : undefined;

export const resolve: ResolveHook = (specifier, context, next) => {
  const from = fileOf(context.parentURL);
  if (!from || !isCompiled(from) || isBuiltin(specifier)) return next(specifier, context);
  const [, bare = '', suffix = ''] = /^(.[^?]*)(.*)$/s.exec(specifier) ?? [];
  const found = findSource(fileOf(bare) ?? bare, from);
  return next(found ? pathToFileURL(found).href + suffix : specifier, context);
};

export const load: LoadHook = (address, context, next) => {
  const file = fileOf(address);
  if (file?.endsWith('.json'))
    return next(address, { ...context, importAttributes: { type: 'json' } });
  if (!file || !isCompiled(file)) return next(address, context);
  if (isModule(file))
    return { format: 'module', source: compileSource(file, 'module'), shortCircuit: true };
  // Node would look for the names in the file as it is written.
  const names = new Set(compileSource(file, 'commonjs').match(/(?<=\bexports(\.|, "))[\w$]+/g));
  const exported = [...names].filter((name) => name !== 'default');
  const source = [
    'import Module from "node:module";',
    `const file = ${JSON.stringify(file)};`,
    'const all = Module._load(file, null, file === process.argv[1]);',
    'export default all?.__esModule && "default" in all ? all.default : all;',
    ...exported.map((name, at) => `const _${at} = all.${name}; export { _${at} as ${name} };`),
  ].join('\n');
  return { format: 'module', source, shortCircuit: true };
};
