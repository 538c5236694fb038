// Says in words why a worker ended.
import { OLDEST_NODE, TOO_OLD } from '../../protocol/limits';
import { SetupError } from '../api/setup-error';
import type { Launch } from './launch';

export interface Ending {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** The last of what it wrote to its standard error. */
  stderr: string;
}

export const STATE_LOST = 'State was lost.';

/** Windows gives these for an exception, such as 0xC0000005. A program's own code can be any other. */
const isException = (code: number | null): boolean =>
  code !== null && code >= 0x80000000 && code < 0xe1000000;

/** Windows reports -1 as 4294967295. */
export const asWritten = (code: number | null): number | null =>
  code === null || isException(code) ? code : code | 0;

export function describeEnding({ code, signal, stderr }: Ending): string {
  const hasAborted = signal !== null || code === 134 || isException(code);
  if (
    hasAborted &&
    /out of memory|Allocation failed|invalid (size|array length|table size)/i.test(stderr)
  ) {
    return `The worker ran out of memory. ${STATE_LOST} To give it more, add --max-old-space-size to gloss.nodeArgs.`;
  }
  if (/^SIG(SEGV|ABRT|BUS|ILL|FPE|TRAP)$/.test(signal ?? '') || isException(code)) {
    return `The worker crashed (${signal ?? `code 0x${code!.toString(16).toUpperCase()}`}). ${STATE_LOST}`;
  }
  if (signal) return `The worker was killed by ${signal}. ${STATE_LOST}`;
  return `The program exited with code ${code}. ${STATE_LOST}`;
}

/** For a worker that ended before it was ready. */
export function startFailure({ code, signal, stderr }: Ending, { node, args }: Launch): SetupError {
  const version = new RegExp(`${TOO_OLD} (\\S+)`).exec(stderr)?.[1];
  if (version) {
    const message =
      `Gloss needs Node ${OLDEST_NODE} or later, but ${node.file}, found ${node.origin}, is ${version}. ` +
      'Install a newer Node, or point gloss.nodePath at one.';
    return new SetupError(message, 'nodePath');
  }
  const lines = stderr
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const said =
    lines.find((line) => /^\w*Error\b/.test(line)) ??
    lines[0] ??
    `it ended with ${signal ?? `code ${code}`}`;
  const setting = args.length > 2 ? 'nodeArgs' : 'nodePath';
  return new SetupError(
    `${node.file} did not start the worker: ${said}. Check gloss.${setting}.`,
    setting,
  );
}
