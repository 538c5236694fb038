// The environment that has Node preload Gloss in each process of a command.
import path from 'node:path';
import { DEV_VARIABLE, LOADER_VARIABLE, type DevRun } from '../../protocol/dev';

export function devEnvironment(root: string, hub: DevRun['hub']): NodeJS.ProcessEnv {
  const { env } = process;
  const option = `--require ${JSON.stringify(path.join(__dirname, 'dev-preload.js'))}`;
  const run: DevRun = { pid: process.pid, root, option, hub };
  // Windows may spell it `Path`.
  const search = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  return {
    ...env,
    [search]: [env[search], path.join(root, 'node_modules', '.bin')]
      .filter(Boolean)
      .join(path.delimiter),
    // A script may itself be a `gloss dev`.
    ...(!env[DEV_VARIABLE] && {
      NODE_OPTIONS: `${env.NODE_OPTIONS ?? ''} ${option}`.trim(),
      [DEV_VARIABLE]: JSON.stringify(run),
      [LOADER_VARIABLE]: path.join(__dirname, 'loader.js'),
    }),
  };
}
