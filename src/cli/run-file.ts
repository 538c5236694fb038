// `gloss run FILE`
import type { HostedRepl } from '../engine/api/host-types';
import { publicNote, publicRun } from '../engine/api/public-forms';
import type { Run } from '../engine/api/public-types';
import type { Source } from '../engine/api/source-types';
import { stackText } from '../engine/api/stack-text';
import { createRepl } from '../engine/repl';
import { notUtf8, readText } from '../engine/text/read-text';
import { within } from '../engine/within';
import { annotate, harmless, wantsColour } from './annotate';
import { onlyFile, replOptions, waitOf, type Flags } from './arguments';
import { passInput } from './pass-input';

export const warn = (message: string): void => void process.stderr.write(`gloss: ${message}\n`);

export function readSource(file: string): string {
  const { text, damage } = readText(file);
  if (damage !== undefined) warn(notUtf8(file));
  return text;
}

/** Resolves at the first Ctrl+C or request to end. */
export const signalled = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve());
  });

export function printRun(
  repl: HostedRepl,
  run: Run,
  { file, text }: { file: string; text: string },
  flags: Flags,
): void {
  const notes = repl.notes(file);
  if (flags.json) {
    process.stdout.write(
      `${JSON.stringify({ run: publicRun(run), notes: notes.map(publicNote) })}\n`,
    );
    return;
  }
  process.stdout.write(annotate(text, notes, wantsColour(process.stdout)));
  const errors = new Set(notes.flatMap(({ error }) => (error?.frames.length ? [error] : [])));
  for (const error of errors) process.stderr.write(`\n${harmless(stackText(error))}`);
}

/** Runs a file, waits for its late work, and has `report` print the outcome. Gives the exit code. */
export async function runToEnd(
  command: 'run' | 'trace',
  operands: readonly string[],
  flags: Flags,
  report: (repl: HostedRepl, run: Run, source: Source) => void | Promise<void>,
): Promise<number> {
  const file = onlyFile(command, operands);
  const wait = waitOf(flags);
  const source = { file, text: readSource(file) };
  const repl = createRepl(replOptions(flags));
  repl.on('output', ({ stream, text }) => {
    if (stream === 'gloss' && !/^Dropped|^Interrupted|State was lost/.test(text))
      warn(text.trimEnd());
  });
  const stopPassing = passInput(repl);
  const stopped = signalled().then(() => repl.interrupt());
  try {
    const run = await (command === 'run' ? repl.evaluate(source) : repl.record(source));
    if (run.status === 'ok') {
      const hasEnded = await within(
        wait,
        Promise.race([repl.settle(), stopped]).then(() => true),
      );
      if (!hasEnded)
        warn(
          `The program was still busy after ${wait} ms, and was stopped. --wait gives it longer.`,
        );
    }
    await report(repl, run, source);
    const hasFailed = repl.notes(file).some(({ kind }) => kind === 'error');
    return hasFailed ||
      run.status === 'error' ||
      run.status === 'interrupted' ||
      repl.status.exitCode
      ? 1
      : 0;
  } finally {
    stopPassing();
    await repl.close();
  }
}

export const runFile = (operands: readonly string[], flags: Flags): Promise<number> =>
  runToEnd('run', operands, flags, (repl, run, source) => printRun(repl, run, source, flags));
