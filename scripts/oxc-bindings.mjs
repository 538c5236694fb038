// Puts oxc's bindings where dist/compiler.js looks for them when it has no node_modules.
import { existsSync } from 'node:fs';
import { copyFile, mkdir } from 'node:fs/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import * as esbuild from 'esbuild';
import { cachedPackages } from './cached-packages.mjs';
import { inCheckout, readJson } from './checkout.mjs';

/** VS Code's names for platforms, and oxc's. */
const triples = {
  'alpine-arm64': 'linux-arm64-musl',
  'alpine-x64': 'linux-x64-musl',
  'darwin-arm64': 'darwin-arm64',
  'darwin-x64': 'darwin-x64',
  'linux-arm64': 'linux-arm64-gnu',
  'linux-armhf': 'linux-arm-gnueabihf',
  'linux-x64': 'linux-x64-gnu',
  'win32-arm64': 'win32-arm64-msvc',
  'win32-x64': 'win32-x64-msvc',
};

// Only the native resolver knows Yarn Plug'n'Play, and it is small.
const targetsWithResolver = ['win32-x64', 'darwin-arm64'];

/**
 * Writes the native bindings for `target`, or for this machine, and the wasm ones for all others.
 * Resolves to the folders of the packages whose code went in.
 */
export async function writeBindings(folder, target) {
  if (target && !Object.hasOwn(triples, target)) {
    throw new Error(`Unknown target ${target}. Use one of ${Object.keys(triples).join(', ')}.`);
  }
  await mkdir(folder, { recursive: true });
  const packages = [];
  for (const name of ['parser', 'transform', 'resolver']) {
    const others = name === 'resolver' && !target ? targetsWithResolver : [];
    for (const each of new Set([target ?? thisMachine(), ...others])) {
      if (triples[each]) await copyNative(name, triples[each], folder);
    }
    packages.push(inCheckout('node_modules', `oxc-${name}`));
    if (name !== 'resolver') packages.push(...(await bundleWasm(name, folder)));
  }
  return packages;
}

function thisMachine() {
  const isMusl =
    process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
  const arch = process.arch === 'arm' ? 'armhf' : process.arch;
  return `${isMusl ? 'alpine' : process.platform}-${arch}`;
}

async function fetchBinding(name, triple) {
  const binding = `@oxc-${name}/binding-${triple}`;
  const version = readJson(inCheckout('package.json')).dependencies[`oxc-${name}`];
  const dependencies = { [binding]: version };
  const folder = await cachedPackages(`oxc-${name}-${triple}`, dependencies, { anyPlatform: true });
  return path.join(folder, 'node_modules', binding);
}

async function copyNative(name, triple, folder) {
  const installed = inCheckout('node_modules', `@oxc-${name}/binding-${triple}`);
  const source = existsSync(installed) ? installed : await fetchBinding(name, triple);
  const file = `${name}.${triple}.node`;
  await copyFile(path.join(source, file), path.join(folder, file));
}

// The packages' thread script is left out: only oxc's asynchronous calls start threads.
async function bundleWasm(name, folder) {
  const source = await fetchBinding(name, 'wasm32-wasi');
  const wasm = `${name}.wasm32-wasi.wasm`;
  await copyFile(path.join(source, wasm), path.join(folder, wasm));
  const loader = path.join(source, `${name}.wasi.cjs`);
  const { metafile } = await esbuild.build({
    entryPoints: [loader],
    outfile: path.join(folder, path.basename(loader)),
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    metafile: true,
    logLevel: 'error',
    external: [`@oxc-${name}/*`],
    plugins: [emnapiOf(loader)],
  });
  return Object.keys(metafile.inputs)
    .map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)[0])
    .map((each) => path.resolve(each))
    .filter((each) => each !== source);
}

// npm can give the binding and its runtime different versions of emnapi, which do not mix. The
// runtime sorts that out by searching node_modules, and the .vsix has none.
function emnapiOf(loader) {
  const { resolve } = createRequire(loader);
  return {
    name: 'one-emnapi',
    setup(build) {
      build.onResolve({ filter: /^@emnapi\/(core|runtime)/ }, (request) => ({
        path: resolve(request.path),
      }));
    },
  };
}
