// Compiles in the program's realm, and maps positions in the files that Node has loaded.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import type { Location } from '../../protocol/places';
import type { Scripts } from '../../runtime/host';
import { withRealFiles } from './bindings';
import { loadBundle } from './node';
import { vmModules } from './vm-modules';

const { compileFunction } = vm;
const OWN_SCRIPTS = new Set(
  ['runtime.js', 'test-runtime.js', 'worker.js'].map((name) => path.join(__dirname, name)),
);

let sourceMaps: typeof import('./source-maps') | undefined;

const toPath = (script: string): string =>
  script.startsWith('file:') ? fileURLToPath(script) : script;

function locate(script: string, line: number, column: number): Location | undefined {
  if (!script.startsWith('file:') && !path.isAbsolute(script)) return undefined;
  const file = toPath(script);
  try {
    const mapped = withRealFiles(() => {
      sourceMaps ??= loadBundle('source-maps.js') as typeof import('./source-maps');
      return sourceMaps.mapSourcePosition({ source: file, line, column: column - 1 });
    });
    const source = toPath(mapped.source);
    // A bundler's `webpack://` source is no file to open.
    if (path.isAbsolute(source))
      return { file: source, line: mapped.line, column: mapped.column + 1 };
  } catch {
    // A broken map is no reason to lose the frame.
  }
  return { file, line, column };
}

export const scripts: Scripts = {
  // A script would stay in V8's compilation cache long after its last function had gone.
  compile: (body, parameters, filename, load) =>
    compileFunction(body, parameters, {
      filename,
      importModuleDynamically:
        load &&
        (async (specifier, _, attributes) =>
          vmModules.resolvingTo(await load(specifier, { with: attributes }))),
    }) as () => unknown,
  isOwn: (script) => OWN_SCRIPTS.has(toPath(script)),
  locate,
};
