// `gloss.onShutdown`: hooks that run before the worker ends.
import { SHUTDOWN_MS } from '../../protocol/limits';
import { send } from '../../runtime/channel';
import { errorText } from '../../runtime/errors/error-report';
import { programError, realm, whenSettled } from '../../runtime/realm';
import { flushReports } from '../../runtime/sites';
import { clearTimeout, process, setTimeout } from '../host/node';
import { withoutOwner } from './leftovers';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
const { exit } = process;
const hooks = new Map<string, () => unknown>();
let waiting: (() => void)[] | undefined;
let isListening = false;

function warn(text: string): void {
  send({ type: 'output', stream: 'gloss', text: `${text}\n` });
}

/** Runs the hooks once, in the order of their names. One that hangs gets only its share of the time. */
export function shutDown(done: () => void): void {
  if (waiting) return void waiting.push(done);
  waiting = [done];
  const queue = [...hooks].sort(([a], [b]) => (a < b ? -1 : 1));
  hooks.clear();
  const deadline = Date.now() + SHUTDOWN_MS - 200;

  function runNext(): void {
    const [name, hook] = queue.shift() ?? [];
    if (!hook) {
      flushReports();
      const callbacks = waiting ?? [];
      waiting = undefined;
      return callbacks.forEach((callback) => callback());
    }
    let isOver = false;
    const finish = (problem?: string): void => {
      if (isOver) return;
      isOver = true;
      clearTimeout(limit);
      if (problem) warn(`The shutdown hook '${name}' ${problem}`);
      runNext();
    };
    const left = deadline - Date.now();
    const limit = setTimeout(finish, queue.length ? left * 0.7 : left, 'did not finish in time.');
    whenSettled(
      new realm.Promise((resolve) => resolve(hook())),
      () => finish(),
      (error) => finish(`failed: ${errorText(error)}`),
    );
  }
  runNext();
}

/** Runs the program's exit handlers, and ends it. */
export function exitNow(hasFailed: boolean): void {
  Reflect.apply(exit, process, hasFailed ? [1] : []);
}

function onSignal(signal: NodeJS.Signals): void {
  shutDown(() => {
    // A program with a handler of its own decides for itself whether to end.
    if (process.listenerCount(signal) > 1) return;
    process.removeListener(signal, onSignal);
    process.kill(process.pid, signal);
  });
}

export function onShutdown(name: unknown, hook: unknown): void {
  if (typeof name !== 'string' || typeof hook !== 'function') {
    const message = 'gloss.onShutdown takes a name and a function.';
    throw programError(realm.TypeError, message, onShutdown);
  }
  hooks.set(name, hook as () => unknown);
  if (isListening) return;
  isListening = true;
  withoutOwner(() => SIGNALS.forEach((signal) => process.on(signal, onSignal)));
}
