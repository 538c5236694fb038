// Runs an application's first file, and ends the process as Node would if that fails.
import { inspect } from 'node:util';
import { startTask } from '../../runtime/code/task';
import { process, setImmediate } from '../host/node';
import { loadUnit } from '../modules/loader';
import { unitOf } from '../modules/units';

/** Node's exit code for a top-level `await` that nothing is left to settle. */
const UNSETTLED = 13;

export function runMain(file: string): void {
  const unsettled = (code: number): void => {
    if (isIdle && code === 0) process.exitCode ??= UNSETTLED;
  };
  const idle = (): void => void (isIdle = true);
  const settled = (): void => void process.off('exit', unsettled).off('beforeExit', idle);
  let isIdle = false;
  setImmediate(() => {
    unitOf(file).becomeMain();
    process.on('beforeExit', idle).on('exit', unsettled);
    startTask(
      (task) => loadUnit(undefined, { kind: 'source', file }, task),
      settled,
      (error) => {
        settled();
        process.nextTick(() => {
          throw error;
        });
      },
    );
  });
}

/** Node's own report would quote a line of compiled code. */
export function crash(error: unknown): never {
  process.stderr.write(`${inspect(error)}\n\nNode.js ${process.version}\n`);
  return process.exit(1);
}
