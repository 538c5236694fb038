// Tells whether a program is really waiting for a line. A readline interface reads all the time, and
// drops any line that comes before its question does.
import type { Interface } from 'node:readline';
import type { Readable } from 'node:stream';
import { patch } from '../../runtime/function-text';

const interfaces = new WeakMap<object, Set<Interface>>();
let isWatching = false;

/** Calls back whenever a question may have been asked. */
export function watchReadline(onPrompt: () => void): void {
  if (isWatching) return;
  isWatching = true;
  const readline = require('node:readline') as typeof import('node:readline');
  // Both kinds of interface, with callbacks and with promises, set their prompt as they are made.
  const base = Object.getPrototypeOf(readline.Interface.prototype) as object;
  patch(
    base,
    'setPrompt',
    (original) =>
      function (...args) {
        const { input } = this as { input?: object };
        if (input)
          interfaces.set(input, (interfaces.get(input) ?? new Set()).add(this as Interface));
        onPrompt();
        return Reflect.apply(original, this, args);
      },
  );
}

const questionKey = (reader: Interface): symbol =>
  Object.getOwnPropertySymbols(reader).find(
    ({ description }) => description === '_questionCallback',
  ) ?? Symbol();

const wantsLine = (reader: Interface): boolean =>
  reader.listenerCount('line') > 0 || !!Reflect.get(reader, questionKey(reader));

/** An interface takes no new question while it has one open. */
export function dropQuestions(stream: Readable): void {
  for (const reader of interfaces.get(stream) ?? []) Reflect.set(reader, questionKey(reader), null);
}

export function wantsInput(stream: Readable): boolean {
  const readers = interfaces.get(stream) ?? new Set();
  for (const reader of readers) if (Reflect.get(reader, 'closed')) readers.delete(reader);
  if (stream.listenerCount('readable') > 0) return true;
  if (!stream.readableFlowing) return false;
  return (
    stream.listenerCount('data') > readers.size || !readers.size || [...readers].some(wantsLine)
  );
}
