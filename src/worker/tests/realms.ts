// Sets up a realm in which tests run. A runner may make a new one for each file.
import { formatWithOptions } from 'node:util';
import { hideMarks, patch } from '../../runtime/function-text';
import { isInConsoleCall, recordLog, watchConsole } from '../../runtime/run/logs';
import { process } from '../host/node';
import { mendStacks } from './stacks';

const entered = new WeakSet<object>();

export function enterRealm(global: typeof globalThis): void {
  if (!entered.has(global)) {
    entered.add(global);
    hideMarks(global.Function.prototype);
    mendStacks(global.Error);
  }
  const { console } = global;
  if (!console || entered.has(console)) return;
  entered.add(console);
  watchConsole((original, args, method) => {
    const stream = method === 'warn' || method === 'error' ? 'stderr' : 'stdout';
    if (method !== 'table') recordLog(stream, `${formatWithOptions({}, ...args)}\n`);
    return Reflect.apply(original, console, args);
  }, console);
}

/** Where a runner leaves the console to Node, a log would be in the output twice. */
export function keepLogsOffStreams(): void {
  for (const stream of [process.stdout, process.stderr])
    patch(
      stream,
      'write',
      (original) =>
        function (...args) {
          return isInConsoleCall() || Reflect.apply(original, this, args);
        },
    );
}
