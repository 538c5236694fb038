// Forked processes and worker threads run TypeScript, and show none of Gloss's flags.
import { ChildProcess } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import threads from 'node:worker_threads';
import { CHILD_LOADER, forkOptions, startThread, type Parent } from '../../protocol/child-loader';
import { originalOf, patch, type Callable } from '../../runtime/function-text';
import { process } from '../host/node';
import { usesTypeScript } from './extensions';

const parent: Parent = {
  execPath: process.execPath,
  get execArgv() {
    return process.execArgv;
  },
  loader: path.join(__dirname, CHILD_LOADER),
  usesTypeScript,
};

export function serveChildren(): void {
  patch(
    ChildProcess.prototype,
    'spawn',
    (original) =>
      function (options) {
        return original.call(this, options && forkOptions(options, parent));
      },
  );
  patch(
    threads,
    'Worker',
    (original) =>
      function (...args): unknown {
        if (!new.target) return original(...args);
        const target: Callable =
          originalOf(new.target) === original ? original : (new.target as Callable);
        return startThread(args, parent, (given) => Reflect.construct(original, given, target));
      },
  );
  syncBuiltinESMExports();
}
