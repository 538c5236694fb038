// `gloss trace FILE`
import path from 'node:path';
import type { Recording } from '../engine/api/recording-types';
import { callText } from '../engine/record/call-text';
import { harmless } from './annotate';
import type { Flags } from './arguments';
import { printStacks, runToEnd, warn } from './run-file';

const PAGE = 5000;
/** Past these, the tree would be of no use as text. */
const MAX_CALLS = 200_000;
const MAX_DEPTH = 1000;

interface Traced {
  name: string;
  file: string;
  line: number;
  args: string[];
  result?: string;
  error?: string;
  calls: Traced[];
  /** It is no call, but this log. */
  log?: string;
}

async function readTree(recording: Recording): Promise<Traced[]> {
  const roots: Traced[] = [];
  const pending = [{ parent: undefined as number | undefined, into: roots, depth: 1 }];
  let count = 0;
  for (const { parent, into, depth } of pending) {
    for (let hasMore = true; hasMore;) {
      if (count >= MAX_CALLS || depth > MAX_DEPTH) {
        warn(`Only the first ${MAX_CALLS} calls, to a depth of ${MAX_DEPTH}, are printed.`);
        return roots;
      }
      const page = await recording.calls(parent, into.length, PAGE, true);
      ({ hasMore } = page);
      count += page.calls.length;
      for (const {
        call,
        name,
        location,
        args,
        result,
        error,
        hasCalls,
        hasLogs,
        log,
      } of page.calls) {
        const calls: Traced[] = [];
        into.push({
          name,
          file: location?.file ?? '',
          line: location?.line ?? 0,
          args,
          result,
          error,
          calls,
          log,
        });
        if (hasCalls || hasLogs) pending.push({ parent: call, into: calls, depth: depth + 1 });
      }
    }
  }
  return roots;
}

const linesOf = (calls: readonly Traced[], indent: string): string[] =>
  calls.flatMap((call) => [
    `${indent}${callText(call)}  ${path.relative('', call.file)}:${call.line}\n`,
    ...linesOf(call.calls, `${indent}  `),
  ]);

/** Logs are kept apart, each with the number of the calls that came before it. */
function jsonOf(rows: readonly Traced[]): { calls: object[]; logs?: object[] } {
  const [calls, logs]: [object[], object[]] = [[], []];
  for (const { log: text, ...row } of rows)
    if (text === undefined) calls.push({ ...row, ...jsonOf(row.calls) });
    else logs.push({ text, file: row.file, line: row.line, after: calls.length });
  return { calls, ...(logs.length > 0 && { logs }) };
}

export const traceFile = (operands: readonly string[], flags: Flags): Promise<number> =>
  runToEnd('trace', operands, flags, async (repl, { run: { error }, stacks }) => {
    const state = await repl.recording.state();
    if (state?.isFull)
      warn(`The recording filled up, and ${state.missed} later calls are missing.`);
    if (!state && !error) warn('The program ended the worker, and the recording with it.');
    const calls = state ? await readTree(repl.recording) : [];
    return () => {
      process.stdout.write(
        flags.json ? `${JSON.stringify(jsonOf(calls))}\n` : harmless(linesOf(calls, '').join('')),
      );
      printStacks(stacks);
    };
  });
