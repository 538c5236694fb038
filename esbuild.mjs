// Bundles each room's entry point into dist/. `--watch` keeps doing so.
import { existsSync } from 'node:fs';
import * as esbuild from 'esbuild';

const shared = {
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  mainFields: ['module', 'main'],
  outdir: 'dist',
  logLevel: 'warning',
};

const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file)));

const builds = [
  {
    ...shared,
    entryPoints: present({
      extension: 'src/extension/activate.ts',
      library: 'src/engine/library.ts',
      cli: 'src/cli/main.ts',
    }),
    external: ['vscode'],
    sourcemap: 'linked',
  },
];

if (process.argv.includes('--watch')) {
  await Promise.all(builds.map(async (build) => (await esbuild.context(build)).watch()));
} else {
  await Promise.all(builds.map((build) => esbuild.build(build)));
}
