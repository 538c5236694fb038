// Bundles each room's entry points into dist/. `--watch` keeps doing so.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as esbuild from 'esbuild';
import { coreDocs } from './scripts/core-docs.mjs';
import { writePluginPackage } from './scripts/plugin-package.mjs';

const shared = {
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  mainFields: ['module', 'main'],
  charset: 'ascii',
  outdir: 'dist',
  logLevel: 'warning',
};

// The worker's runtime lives in a vm context, where looking up a global is slow.
const INTRINSICS =
  'Object,Array,Map,Set,WeakMap,WeakSet,Reflect,JSON,Math,Number,String,Symbol,Date,Error';

const STEADY_CLOCK = { 'Date.now': 'performance.now' };

const browser = {
  platform: 'browser',
  target: 'chrome128',
  mainFields: undefined,
  outdir: 'dist/webview',
  minify: true,
};

/** happy-dom offers a key of its own to HTTPS servers. No server asks for it, and Gloss ships no key. */
const withoutClientKey = {
  name: 'without-client-key',
  setup(build) {
    build.onLoad({ filter: /FetchHTTPSCertificate\.js$/ }, () => ({
      contents: 'export default {}',
    }));
  },
};

/** For each default import of a core module esbuild copies all its members, which takes a millisecond for `fs`. */
const plainCoreImports = {
  name: 'plain-core-imports',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(
        /^import (\w+) from ('node:[\w/]+');/gm,
        'import $1 = require($2);',
      ),
      loader: 'ts',
    }));
  },
};

const builds = [
  {
    entryPoints: {
      extension: 'src/extension/activate.ts',
      library: 'src/engine/library.ts',
      cli: 'src/cli/bin.ts',
      commands: 'src/cli/main.ts',
      hub: 'src/engine/dev/hub.ts',
      application: 'src/engine/application-thread.ts',
      attach: 'src/attach/attach.ts',
    },
    // `ws` tries for the last two, and does without.
    external: ['vscode', 'bufferutil', 'utf-8-validate'],
    sourcemap: 'linked',
  },
  {
    entryPoints: {
      'child-loader': 'src/engine/building/children/preload.ts',
      compiler: 'src/compiler/main.ts',
      control: 'src/worker/host/control.ts',
      'dev-main': 'src/attach/dev-main.ts',
      'dev-tools': 'src/attach/tools/main.ts',
      guard: 'src/worker/guard.ts',
      loader: 'src/attach/tools/loader.ts',
      'plain-resolver': 'src/compiler/plain-resolver.ts',
      solver: 'src/compiler/solve/search.ts',
      'test-child': 'src/runner/child.ts',
      'test-hooks': 'src/runner/es-hooks.ts',
      'test-host': 'src/runner/host.ts',
      'test-main': 'src/runner/main.ts',
      'test-reporter': 'src/runner/reporter.ts',
      toolchain: 'src/toolchain/main.ts',
      'typescript-plugin': 'src/typescript-plugin/main.ts',
      watchdog: 'src/toolchain/watchdog.ts',
    },
  },
  { entryPoints: { mcp: 'src/cli/mcp/server.ts' }, minify: true, keepNames: true },
  { entryPoints: { lower: 'src/compiler/transform/typescript/entry.ts' }, minify: true },
  // The DOM for a project that has none. Its classes are known by their names.
  {
    entryPoints: { dom: 'src/worker/dom/shipped.ts' },
    minifyWhitespace: true,
    keepNames: true,
    plugins: [withoutClientKey],
  },
  // An old Node must get as far as saying that it is too old.
  {
    entryPoints: { worker: 'src/worker/boot.ts', 'dev-preload': 'src/attach/dev-preload.ts' },
    target: 'node10',
    plugins: [plainCoreImports],
  },
  {
    entryPoints: { runtime: 'src/worker/main.ts', 'test-runtime': 'src/worker/tests/main.ts' },
    banner: { js: `'use strict';const{${INTRINSICS}}=globalThis;` },
    plugins: [plainCoreImports],
  },
  {
    entryPoints: { 'source-maps': 'src/worker/host/source-maps.ts' },
    banner: { js: 'const{process,Buffer,console}=programGlobal;' },
  },
  // An application may fake the date, and Next takes a read of it for a sign of a dynamic page.
  { entryPoints: { 'server-runtime': 'src/worker/served/main.ts' }, define: STEADY_CLOCK },
  {
    ...browser,
    entryPoints: { page: 'src/page/main.ts' },
    outdir: 'dist',
    format: 'iife',
    target: 'es2022',
    define: STEADY_CLOCK,
  },
  // The flame graph's own styles follow no theme.
  { ...browser, entryPoints: ['src/webview/page.ts'], format: 'iife', loader: { '.css': 'empty' } },
  { ...browser, entryPoints: ['src/webview/page.css'] },
  // The page imports this when it first shows a chart.
  { ...browser, entryPoints: { chart: 'src/webview/chart/draw-chart.ts' }, format: 'esm' },
].map((build) => ({ ...shared, ...build }));

/** The public types import nothing, so they are their own declarations. */
function writeDeclarations() {
  const types = readFileSync('src/engine/api/public-types.ts', 'utf8');
  const open = 'export function openRepl(options: { root: string } & Settings): Promise<Repl>;';
  mkdirSync('dist/types/engine', { recursive: true });
  writeFileSync('dist/types/engine/library.d.ts', `${types}\n${open}\n`);
}

writeDeclarations();
writePluginPackage('.');
copyFileSync('examples/tour.ts', 'dist/tour.ts');
copyFileSync('docs/tutorial.md', 'dist/tutorial.md');
writeFileSync('dist/core-docs.json', coreDocs());
if (process.argv.includes('--watch')) {
  await Promise.all(builds.map(async (build) => (await esbuild.context(build)).watch()));
} else {
  await Promise.all(builds.map((build) => esbuild.build(build)));
}
