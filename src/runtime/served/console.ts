// Evaluated code has a console of its own. The application's stays as it is, so that a browser's
// tools name the line that has logged.
import { passingGlobals } from '../code/globals';
import { currentOwner } from '../code/ownership';
import type { Callable } from '../function-text';
import { realm } from '../realm';
import { logText } from '../run/log-text';
import { recordLog, watchConsole, type Stream } from '../run/logs';

const { console: real } = realm.global;

export const streamOf = (method: string): Stream =>
  method === 'warn' || method === 'error' ? 'stderr' : 'stdout';

export const isEvaluating = (): boolean => currentOwner()?.id !== undefined;

export const evaluatedConsole = Object.create(real) as object;

passingGlobals.add('console');
watchConsole((_, args, method) => {
  recordLog(streamOf(method), `${logText(args)}\n`);
  return Reflect.apply(Reflect.get(real, method) as Callable, real, args);
}, evaluatedConsole);
