// Makes what a test threw into what the engine shows.
import { inspect, stripVTControlCharacters } from 'node:util';
import { cut } from '../../protocol/cut';
import { DETAIL_LENGTH } from '../../protocol/limits';
import type { TestFailure } from '../../protocol/test-messages';

const MAX_COMPARED = 1_000_000;
const MAX_CAUSES = 5;

const plain = (text: unknown, length: number): string =>
  cut(stripVTControlCharacters(String(text)), length);

/** One member a line, so that a diff finds the one that differs. */
export const printed = (value: unknown): string =>
  typeof value === 'string' && value.includes('\n')
    ? value
    : inspect(value, {
        depth: 20,
        sorted: true,
        compact: false,
        maxArrayLength: 10_000,
        maxStringLength: null,
      });

/** `print` is for the values that were compared. */
export function failureOf(thrown: unknown, print = printed, depth = 0): TestFailure {
  const error = Object(thrown) as Record<string, unknown>;
  if (typeof error.message !== 'string')
    return { name: 'Uncaught', message: plain(inspect(thrown), DETAIL_LENGTH), stack: '' };
  const isCompared =
    error.showDiff !== false && (error.expected !== undefined || error.actual !== undefined);
  return {
    name: String(error.name ?? 'Error'),
    ...(typeof error.code === 'string' && { code: error.code }),
    message: plain(error.message, DETAIL_LENGTH),
    stack: stripVTControlCharacters(String(error.stack ?? '')).slice(-DETAIL_LENGTH),
    ...(isCompared && {
      expected: plain(print(error.expected), MAX_COMPARED),
      actual: plain(print(error.actual), MAX_COMPARED),
    }),
    ...(error.cause !== undefined &&
      depth < MAX_CAUSES && { cause: failureOf(error.cause, print, depth + 1) }),
  };
}
