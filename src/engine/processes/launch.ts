// Turns the settings into the worker's command line and environment.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'dotenv';
import { ALLOW_INTERRUPTS, DEEPER_STACK, RELOADING } from '../../protocol/worker-flags';
import { RESTRICTED } from '../../protocol/worker-messages';
import type { HostOptions } from '../api/host-types';
import { realPathOf } from '../../system/real-path';
import { SetupError } from '../api/setup-error';
import { findPnpFolder, foldersUpFrom } from '../project/folders';
import { notUtf8, readText } from '../text/read-text';
import { findNode, type FoundNode } from './find-node';
import { restrictingFlags } from './restriction';

/** VS Code spells the extension's drive in lower case. */
const OWN_FOLDER = realPathOf(__dirname);

export interface Launch {
  node: FoundNode;
  args: string[];
  env: NodeJS.ProcessEnv;
  cwd: string;
  isRestricted: boolean;
  /** Its output goes to a terminal, which wants all of it. */
  isPrinted?: boolean;
}

function readEnvFile(file: string): Record<string, string> {
  try {
    if (!existsSync(file))
      throw new Error(`There is no file ${file}. Create it, or change gloss.envFile.`);
    const { text, damage } = readText(file);
    if (damage !== undefined) throw new Error(notUtf8(file));
    return parse(text);
  } catch (error) {
    throw new SetupError(`The env file cannot be read. ${(error as Error).message}`, 'envFile');
  }
}

/** What the file adds to this process's environment. As with Node's own flag, the environment wins. */
export const variablesFrom = (file: string): Record<string, string> =>
  Object.fromEntries(
    Object.entries(readEnvFile(file)).filter(([name]) => process.env[name] === undefined),
  );

const pathNameIn = (env: NodeJS.ProcessEnv): string =>
  Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';

function environment(
  { root, envFile, envFileYields, env: given = {} }: HostOptions,
  node: FoundNode,
): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(ELECTRON|VSCODE)_/i.test(name),
  );
  const env: NodeJS.ProcessEnv = Object.fromEntries(inherited);
  // Programs that start `node` or `npm` should get the one that they run on.
  const pathName = pathNameIn(env);
  if (!node.isEditor && node.origin !== 'on the PATH') {
    env[pathName] = [path.dirname(node.file), env[pathName]].filter(Boolean).join(path.delimiter);
  }
  const read = envFileYields ? variablesFrom : readEnvFile;
  if (envFile) Object.assign(env, read(path.resolve(root, envFile)));
  for (const [name, value] of Object.entries(given)) env[name] = value ?? undefined;
  return node.isEditor ? { ...env, ELECTRON_RUN_AS_NODE: '1' } : env;
}

function pnpArguments(root: string): string[] {
  const folder = findPnpFolder(root);
  if (!folder) return [];
  const loader = path.join(folder, '.pnp.loader.mjs');
  const register = `import{register}from"node:module";register(${JSON.stringify(pathToFileURL(loader).href)})`;
  const forImports = existsSync(loader)
    ? ['--import', `data:text/javascript,${encodeURIComponent(register)}`]
    : [];
  return ['--require', path.join(folder, '.pnp.cjs'), ...forImports];
}

export async function planLaunch(options: HostOptions): Promise<Launch> {
  const { root, nodeArgs = [] } = options;
  const cwd = realPathOf(path.resolve(root, options.cwd ?? ''));
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new SetupError(
      `There is no folder ${cwd} to run in. Create it, or change gloss.cwd.`,
      'cwd',
    );
  }
  const node = await findNode(root, options.nodePath);
  if (options.preload && !existsSync(path.resolve(root, options.preload))) {
    throw new SetupError(
      `There is no setup file ${path.resolve(root, options.preload)}. Create it, or change gloss.preload.`,
      'preload',
    );
  }
  const env = environment(options, node);
  const isRestricted = !!options.restricted;
  const restricting = isRestricted ? await restrictingFlags(node.file, env, options) : [];
  const args = [
    ALLOW_INTERRUPTS,
    ...RELOADING,
    // Node's main thread has 8 MB on every platform. The editor's is not known to.
    ...(node.isEditor ? [] : [DEEPER_STACK]),
    ...restricting,
    ...pnpArguments(root),
    ...nodeArgs,
  ];
  return {
    node,
    cwd,
    env,
    isRestricted,
    isPrinted: options.shownFile !== undefined,
    args: [
      ...args,
      path.join(OWN_FOLDER, 'worker.js'),
      ...(isRestricted ? [RESTRICTED] : []),
      '--',
      ...(options.args ?? []),
    ],
  };
}

/** A toolchain runs on the worker's Node and with its environment, in its project's folder. */
export async function planToolchainLaunch(
  options: HostOptions,
  cwd: string,
): Promise<Omit<Launch, 'isRestricted'>> {
  const node = await findNode(options.root, options.nodePath);
  const args = [...pnpArguments(cwd), path.join(OWN_FOLDER, 'toolchain.js')];
  return { node, cwd, args, env: environment(options, node) };
}

/** And so does a test runner, with what its package's script adds. */
export async function planTestLaunch(
  options: HostOptions,
  {
    root: cwd,
    nodeArgs,
    env: added,
  }: { root: string; nodeArgs: string[]; env: Record<string, string> },
): Promise<Launch> {
  const node = await findNode(options.root, options.nodePath);
  const env = { ...environment(options, node), ...added };
  // As under `npm test`, the package's own commands can be run.
  const pathName = pathNameIn(env);
  const commands = foldersUpFrom(cwd).map((folder) => path.join(folder, 'node_modules', '.bin'));
  env[pathName] = [...commands, env[pathName]].join(path.delimiter);
  const args = [
    '--require',
    path.join(OWN_FOLDER, 'test-host.js'),
    ...nodeArgs,
    ...(options.nodeArgs ?? []),
    path.join(OWN_FOLDER, 'test-main.js'),
  ];
  return { node, cwd, args, env, isRestricted: false };
}

/** The export conditions that Node's flags add. */
export const conditionsOf = (nodeArgs: readonly string[] = []): string[] =>
  Array.from(
    nodeArgs.join('=').matchAll(/(?:^|=)(?:--conditions|-C)=([^=]+)/g),
    (match) => match[1]!,
  );
