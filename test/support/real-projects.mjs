// Small projects on real toolchains from npm, which are installed once and linked into each.
import fs from 'node:fs';
import path from 'node:path';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { makeFolder } from './folders.mjs';
import { openPlayer } from './play.mjs';

const REACT = { react: '19.3.1', 'react-dom': '19.3.1' };

export const PACKAGES = {
  vite8: {
    vite: '8.4.4',
    '@vitejs/plugin-react': '6.3.1',
    ...REACT,
    'styled-components': '6.7.0',
    'vite-plugin-svgr': '4.5.0',
    'unplugin-auto-import': '21.1.0',
    '@vitejs/plugin-vue': '6.1.2',
    vue: '3.5.48',
    pinia: '3.0.4',
    'vue-router': '4.6.4',
    typescript: '5.9.3',
    '@sveltejs/vite-plugin-svelte': '7.3.3',
    svelte: '5.61.1',
  },
  vite7: {
    vite: '7.3.8',
    '@sveltejs/kit': '2.52.2',
    '@sveltejs/vite-plugin-svelte': '6.2.1',
    svelte: '5.53.5',
  },
  vite6: { vite: '6.4.6', 'vite-plugin-solid': '2.11.10', 'solid-js': '1.9.10' },
  vite5: {
    vite: '5.4.21',
    '@vitejs/plugin-react': '4.3.4',
    react: '18.3.1',
    'react-dom': '18.3.1',
    '@vitejs/plugin-vue': '5.1.2',
    '@vitejs/plugin-vue-jsx': '4.0.1',
    vue: '3.4.38',
    '@sveltejs/vite-plugin-svelte': '3.1.2',
    svelte: '4.2.20',
  },
  libraries: {
    '@electric-sql/pglite': '0.6.3',
    '@electric-sql/pglite-socket': '0.3.4',
    axios: '1.22.0',
    'classic-level': '3.0.0',
    commander: '13.1.0',
    'decimal.js': '10.6.0',
    dotenv: '16.4.7',
    execa: '9.5.2',
    express: '5.3.0',
    'fs-extra': '11.4.1',
    lodash: '4.18.1',
    mongoose: '9.13.6',
    pg: '8.23.1',
    pino: '10.4.0',
    'reflect-metadata': '0.2.2',
    rxjs: '7.8.2',
    seedrandom: '3.0.5',
    winston: '3.19.0',
    zod: '4.6.7',
  },
  hooks: {
    '@opentelemetry/api': '1.9.0',
    '@opentelemetry/instrumentation': '0.208.0',
    '@opentelemetry/instrumentation-http': '0.208.0',
    '@opentelemetry/sdk-trace-base': '2.2.0',
    '@sinonjs/fake-timers': '15.5.0',
    lilconfig: '3.1.5',
    'mock-fs': '5.5.0',
    pirates: '4.0.7',
    piscina: '5.4.0',
    proxyquire: '2.1.3',
    umzug: '3.8.3',
  },
  vitest1: { vitest: '1.6.1' },
  vitest4: { vitest: '4.1.12', vite: '8.4.5' },
  shop: { vitest: '4.1.12', vite: '8.4.5', zod: '4.6.7', express: '5.3.0' },
  vitest5: {
    vitest: '5.1.2',
    vite: '8.4.5',
    jsdom: '29.1.1',
    '@vitejs/plugin-vue': '6.1.2',
    vue: '3.5.48',
  },
  jest25: { jest: '25.5.4' },
  jest30: {
    jest: '30.5.2',
    'ts-jest': '29.4.15',
    typescript: '5.9.3',
    '@types/jest': '30.0.0',
    'jest-environment-jsdom': '30.5.2',
  },
  mocha9: { mocha: '9.2.2' },
  mocha12: { mocha: '12.0.3', tsx: '4.23.16', 'ts-node': '10.9.2', typescript: '5.9.3' },
  servers: {
    express: '5.3.0',
    nodemon: '3.1.14',
    tsx: '4.23.16',
    'ts-node': '10.9.2',
    typescript: '5.9.3',
  },
  bundlers: {
    webpack: '5.114.1',
    'webpack-cli': '7.3.3',
    'webpack-dev-server': '6.4.1',
    '@rspack/cli': '2.3.7',
    '@rspack/core': '2.3.7',
    '@rspack/dev-server': '2.2.3',
  },
  next: { next: '16.5.2', ...REACT },
  angular: {
    '@angular/core': '19.2.25',
    '@angular/common': '19.2.25',
    '@angular/compiler': '19.2.25',
    rxjs: '7.8.2',
    'zone.js': '0.15.1',
  },
};

const PLUGINS = {
  react: 'import react from "@vitejs/plugin-react";',
  svgr: 'import svgr from "vite-plugin-svgr";',
  vue: 'import vue from "@vitejs/plugin-vue";',
  vueJsx: 'import vueJsx from "@vitejs/plugin-vue-jsx";',
  svelte: 'import { svelte } from "@sveltejs/vite-plugin-svelte";',
  sveltekit: 'import { sveltekit } from "@sveltejs/kit/vite";',
  solid: 'import solid from "vite-plugin-solid";',
  autoImport: 'import autoImport from "unplugin-auto-import/vite";',
};

/** `members` is the inside of the configuration's object. The plugins that it calls are imported. */
export function viteFiles(members = '', dependencies = {}) {
  const imports = Object.keys(PLUGINS).filter((name) => members.includes(`${name}(`));
  return {
    'package.json': { type: 'module', scripts: { dev: 'vite' }, dependencies },
    'tsconfig.json': { compilerOptions: { jsx: 'react-jsx' } },
    'vite.config.js': `${imports.map((name) => PLUGINS[name]).join('\n')}\nexport default { ${members} };`,
  };
}

/** Links each package, so that what a test adds to node_modules, or a tool caches, stays its own. */
export async function linkPackages(root, set) {
  const installed = path.join(await cachedPackages(set, PACKAGES[set]), 'node_modules');
  fs.mkdirSync(path.join(root, 'node_modules'), { recursive: true });
  for (const name of fs.readdirSync(installed).filter((each) => each[0] !== '.'))
    fs.symlinkSync(path.join(installed, name), path.join(root, 'node_modules', name), 'junction');
}

/** For a tool that follows no link out of its root. The files are linked where that can be done. */
export async function copyPackages(root, set) {
  const installed = path.join(await cachedPackages(set, PACKAGES[set]), 'node_modules');
  for (const entry of fs.readdirSync(installed, { recursive: true, withFileTypes: true })) {
    const from = path.join(entry.parentPath, entry.name);
    const to = path.join(root, 'node_modules', path.relative(installed, from));
    if (!entry.isFile()) continue;
    fs.mkdirSync(path.dirname(to), { recursive: true });
    try {
      fs.linkSync(from, to);
    } catch {
      fs.copyFileSync(from, to);
    }
  }
}

export async function openIn(set, options) {
  const root = makeFolder();
  await linkPackages(root, set);
  return openPlayer({ ...options, root });
}

/** As `play`, with a player that may take long to open. */
export function playOpened(open, title, body) {
  return it(title, async function () {
    this.timeout(300_000);
    const player = await open();
    try {
      await body(player);
    } finally {
      await player.close();
    }
  });
}

/** In a folder that has a set of packages. */
export const playIn = (set, title, options, body) =>
  playOpened(() => openIn(set, options), title, body);

/** Gives the value of a whole file's last statement, or else its error. */
export async function resultOf({ run }, text, name) {
  const { value, error } = await run(text, name);
  return error?.text ?? value;
}
