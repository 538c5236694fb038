// Node preloads this in every process under `gloss dev`. It enters one that runs a file of the project's,
// and waits in any other for a dev server to start.
import { writeSync } from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { DEV_VARIABLE, type DevRun } from '../protocol/dev';
import { realPathOf } from '../system/real-path';
import { hookTools } from './tools/hooks';

/** Gloss loads the modules, and would not do so as these ask. A debugger would not find their files. */
const UNKNOWN_FLAG =
  /(?<=^| )(-C|--(conditions|preserve-symlinks|(experimental-)?permission|inspect))\b/;

const commonJs = Module as unknown as {
  runMain(main?: string): void;
  _findPath(request: string, paths: null, isMain: boolean): string | false;
};

/** For dev-main.ts. */
export const chosen: { file?: string; run?: DevRun } = {};

const say = (message: string): void => void writeSync(2, `gloss: ${message}\n`);

/** A package manager may be kept in a hidden folder, such as `.yarn`. */
function isOfProject(file: string, root: string): boolean {
  const relative = path.relative(root, file);
  const isElsewhere = path.isAbsolute(relative) || /(^|[\\/])(\.|node_modules[\\/])/.test(relative);
  return !isElsewhere && /\.[cm]?[jt]sx?$/.test(file) && path.dirname(file) !== __dirname;
}

function obstacle(): string | undefined {
  const { NODE_OPTIONS = '', TSX_TSCONFIG_PATH } = process.env;
  if (parseInt(process.versions.node) < 20) return `Node ${process.versions.node}`;
  if (TSX_TSCONFIG_PATH) return '--tsconfig';
  return UNKNOWN_FLAG.exec([...process.execArgv, NODE_OPTIONS].join(' '))?.[0];
}

function choose(main: string, run: DevRun): string | undefined {
  const found = commonJs._findPath(path.resolve(main), null, true);
  const file = found ? realPathOf(found) : '';
  if (!file || !isOfProject(file, run.root) || process.env.NODE_TEST_CONTEXT) return undefined;
  const reason = obstacle();
  if (reason) say(`${path.relative(run.root, file)} runs without Gloss, because of ${reason}.`);
  return reason ? undefined : file;
}

const given = process.env[DEV_VARIABLE];
if (given && parseInt(process.versions.node) >= 18) hookTools(JSON.parse(given) as DevRun);
if (isMainThread && given) {
  const { runMain } = commonJs;
  // Node calls this for its main file, and ts-node once more for its own.
  commonJs.runMain = (main = process.argv[1]!) => {
    const run = JSON.parse(given) as DevRun;
    const file = choose(main, run);
    if (!file) return runMain(main);
    commonJs.runMain = runMain;
    Object.assign(chosen, { file, run });
    // This way Node first runs what `--import` names.
    return runMain(path.join(__dirname, 'dev-main.js'));
  };
}
