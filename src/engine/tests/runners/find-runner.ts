// Finds the runner of a test file, by looking at the files around it. It runs none of them.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { TestOutline } from '../../../protocol/instrumented';
import type { RunnerName } from '../../../protocol/test-messages';
import { realPathOf } from '../../../system/real-path';
import { isInside } from '../../processes/restriction';
import { findPnpFolder, foldersUpFrom, readJson } from '../../project/folders';
import { stampOf } from '../../text/read-text';
import type { Manifest } from '../../toolchains/projects';
import { commandsIn, type Command } from './scripts';

export interface Runner extends Pick<Command, 'nodeArgs' | 'env'> {
  name: RunnerName;
  /** With its version. */
  title: string;
  /** Where it is started, and where it is installed. */
  root: string;
  folder: string;
  commands: string[][];
  /** Differs once its configuration may have changed. */
  stamp: string;
}

export const RUNNERS = {
  vitest: { title: 'Vitest', oldest: 1, configuration: /^vitest\.(config|workspace|projects)\./ },
  jest: { title: 'Jest', oldest: 25, configuration: /^jest\.config\./ },
  mocha: { title: 'Mocha', oldest: 9, configuration: /^\.mocharc\./ },
};

type Installed = keyof typeof RUNNERS;

const NAMES = Object.keys(RUNNERS) as Installed[];
const IMPORTED: Record<string, RunnerName> = {
  vitest: 'vitest',
  '@jest/globals': 'jest',
  mocha: 'mocha',
  'node:test': 'node',
};
/** These make a configuration of their own for a runner that is not the project's. */
const WRAPPERS = /\b(react-scripts|craco|react-app-rewired|ng|vue-cli-service) test\b/;
const SETTINGS = /config|^package(-lock)?\.json$|lock\.\w+$|\.lock$|^\.(env|\w+rc)|^jest|^vitest/;

export const isNamedAsTest = (file: string): boolean =>
  /[.\-_](test|spec)s?\.\w+$|[\\/](__tests__|tests?|specs?)[\\/.]/.test(file);

interface Folder {
  path: string;
  names: string[];
  manifest: Manifest | undefined;
  commands: Command[];
}

/** Outside the workspace, which is all that was trusted, only the package that holds it counts. */
function foldersOf(file: string, root: string): Folder[] {
  const folders: Folder[] = [];
  for (const each of foldersUpFrom(path.dirname(file))) {
    const isOutside = !isInside(each, root);
    if (isOutside && (!isInside(root, each) || folders.some(({ manifest }) => manifest))) break;
    const manifest = readJson<Manifest>(path.join(each, 'package.json'));
    if (!existsSync(each) || (isOutside && !manifest)) continue;
    const commands = commandsIn(manifest?.scripts);
    folders.push({ path: each, names: readdirSync(each), manifest, commands });
  }
  return folders;
}

/** The runners that it sets up, the likeliest first. */
const configuredIn = ({ names, manifest = {}, commands }: Folder): RunnerName[] => [
  ...commands.map(({ runner }) => runner),
  ...NAMES.filter(
    (name) => name in manifest || names.some((each) => RUNNERS[name].configuration.test(each)),
  ),
];

const listedIn = ({ manifest }: Folder): RunnerName[] =>
  NAMES.filter((name) => name in { ...manifest?.dependencies, ...manifest?.devDependencies });

const candidatesIn = (folders: readonly Folder[]): RunnerName[] =>
  folders.flatMap((folder) => [...configuredIn(folder), ...listedIn(folder)]);

function installedFolder(name: Installed, root: string): string | undefined {
  const found = foldersUpFrom(root)
    .map((folder) => path.join(folder, 'node_modules', name))
    .find((folder) => existsSync(path.join(folder, 'package.json')));
  return found && realPathOf(found);
}

function describe(name: RunnerName, folders: readonly Folder[], root: string): Runner | string {
  const home =
    folders.find((folder) => configuredIn(folder).includes(name)) ??
    folders.find((folder) => listedIn(folder).includes(name)) ??
    folders.find(({ manifest }) => manifest);
  const commands = (home?.commands ?? []).filter(({ runner }) => runner === name);
  const start = home?.path ?? root;
  const { nodeArgs = [], env = {} } = commands[0] ?? {};
  const lists = [...commands.map(({ args }) => args), []];
  const isFirstOfItsKind = (args: string[]): boolean =>
    lists.find((other) => configurationIn(other) === configurationIn(args)) === args;
  const base = {
    name,
    root: start,
    nodeArgs,
    env,
    commands: lists.filter(isFirstOfItsKind),
    stamp: folders
      .flatMap((folder) =>
        folder.names
          .filter((each) => SETTINGS.test(each) && !isNamedAsTest(each))
          .map((each) => stampOf(path.join(folder.path, each)).id),
      )
      .join(),
  };
  if (name === 'node') return { ...base, title: 'node:test', folder: '' };
  const { title, oldest } = RUNNERS[name];
  const folder = installedFolder(name, start);
  if (!folder && findPnpFolder(start))
    return `Gloss cannot start ${title} under Yarn’s Plug’n’Play. Set nodeLinker to node-modules, or gloss.toolchain to node.`;
  if (!folder) {
    const remedy = folders.some((each) => listedIn(each).includes(name))
      ? 'npm install'
      : `npm install --save-dev ${name}`;
    return `${title} is not installed in ${start}. Run ${remedy} there.`;
  }
  const version = readJson<{ version: string }>(path.join(folder, 'package.json'))?.version ?? '0';
  if (parseInt(version) < oldest)
    return `${title} ${version} is too old: Gloss needs ${oldest} or later. Run npm install --save-dev ${name}@latest in ${start}.`;
  return { ...base, title: `${title} ${version}`, folder };
}

/** Scripts that differ in nothing else would find the same files. */
const configurationIn = (args: readonly string[]): string =>
  args
    .join(' ')
    .match(/(?<=^| )(-[cr]|--(config|root|rootDir|dir|project|testRegex))[ =]\S+/g)
    ?.join(' ') ?? '';

/** What `findRunner` is likely to give, without the wait for a parse. */
export function guessRunner(file: string, text: string, root: string): Runner | undefined {
  if (!isNamedAsTest(path.basename(file))) return undefined;
  const folders = foldersOf(file, root);
  const from = Object.keys(IMPORTED).find((each) => new RegExp(`['"]${each}['"]`).test(text));
  const name = IMPORTED[from ?? ''] ?? candidatesIn(folders).find((each) => each !== 'node');
  const runner = name && describe(name, folders, root);
  return typeof runner === 'object' ? runner : undefined;
}

/** A text says why its tests cannot run. Nothing if they are no runner's that Gloss knows. */
export function findRunner(
  file: string,
  { from, sites }: TestOutline,
  root: string,
): Runner | string | undefined {
  const tests = sites.filter(({ kind }) => kind !== 'hook');
  const isNamed = isNamedAsTest(
    file.startsWith(root) ? file.slice(root.length) : path.basename(file),
  );
  const imported = IMPORTED[from ?? ''];
  const isPackages = from !== undefined && /^(@\w|\w)/.test(from) && !/vitest|jest/.test(from);
  const looksLikeOne = imported || tests.some(({ parent }) => parent !== undefined);
  if (!tests.length || (isPackages && !imported)) return undefined;
  if (!isNamed && !(looksLikeOne && tests.some(({ isDirect }) => isDirect))) return undefined;
  const folders = foldersOf(file, root);
  const name =
    imported ?? candidatesIn(folders).find((each) => each !== 'node' || from !== undefined);
  if (name) return describe(name, folders, root);
  if (from !== undefined || !isNamed) return undefined;
  const wrapper = folders
    .map(({ manifest }) => WRAPPERS.exec(String(manifest?.scripts?.test))?.[0])
    .find(Boolean);
  if (wrapper)
    return `This project’s tests are run by ${wrapper}, which Gloss cannot start. It runs Vitest, Jest, Mocha and node:test.`;
  const hoisted = NAMES.find((each) => installedFolder(each, path.dirname(file)));
  return hoisted
    ? describe(hoisted, folders, root)
    : 'No test runner was found for this file. Install Vitest, Jest or Mocha, or import from node:test.';
}
