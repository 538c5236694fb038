// Gloss in a project's Next dev server: its loader is added to the configuration that Next has read.
import path from 'node:path';
import type { DevRun } from '../../protocol/dev';
import type { HubLink } from './hub-link';
import type { LoaderOptions } from './loader';

interface WebpackConfig {
  module: { rules: unknown[] };
}

type WebpackHook = (
  config: WebpackConfig,
  options: { isServer: boolean; nextRuntime?: string },
) => WebpackConfig;

export interface NextConfig {
  webpack?: WebpackHook | null;
  turbopack?: { rules?: Record<string, unknown> };
}

const EXTENSIONS = ['js', 'jsx', 'mjs', 'ts', 'tsx', 'mts'];
/** Earlier ones have another form of Turbopack's rules. */
const OLDEST_WITH_TURBOPACK = 16;

const changed = new WeakSet<object>();

export function addLoader(
  config: NextConfig,
  { run, link, folder, version }: { run: DevRun; link: HubLink; folder: string; version: string },
): void {
  if (changed.has(config)) return;
  changed.add(config);
  const isTurbopack = !!process.env.TURBOPACK;
  const use = (side: LoaderOptions['side']): object => ({
    loader: path.join(__dirname, 'loader.js'),
    options: { side, hub: run.hub, context: folder, isTurbopack } satisfies LoaderOptions,
  });
  link.tell({ type: 'status', tool: 'Next' });
  if (!isTurbopack) {
    const { webpack } = config;
    config.webpack = (given, options) => {
      const made = webpack ? webpack(given, options) : given;
      const rule = { test: /\.m?[jt]sx?$/, exclude: /node_modules/, enforce: 'pre' };
      if (options.nextRuntime !== 'edge')
        made.module.rules.push({ ...rule, use: use(options.isServer ? 'server' : 'page') });
      return made;
    };
  } else if (parseInt(version) < OLDEST_WITH_TURBOPACK) {
    link.tell({
      type: 'status',
      problem: `Turbopack is supported from Next ${OLDEST_WITH_TURBOPACK}`,
      isCertain: true,
    });
  } else {
    const rules = { ...config.turbopack?.rules };
    const ruleFor = (side: LoaderOptions['side'], target: string): object => ({
      condition: { all: [target, { not: 'foreign' }] },
      loaders: [use(side)],
    });
    for (const glob of EXTENSIONS.map((each) => `*.${each}`))
      rules[glob] = [
        ruleFor('page', 'browser'),
        ruleFor('server', 'node'),
        rules[glob] ?? [],
      ].flat();
    config.turbopack = { ...config.turbopack, rules };
  }
}
