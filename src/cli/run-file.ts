// `gloss run FILE`
import type { HostedRepl, Output } from '../engine/api/host-types';
import { publicNote, publicRun } from '../engine/api/public-forms';
import type { Run } from '../engine/api/public-types';
import type { Source } from '../engine/api/source-types';
import { stackText } from '../engine/api/stack-text';
import { createRepl } from '../engine/repl';
import { notUtf8, readText } from '../engine/text/read-text';
import { within } from '../engine/within';
import { annotate, harmless, wantsColour } from './annotate';
import { onlyFile, replOptions, waitOf, type Flags } from './arguments';
import { LinelessOutput } from './lineless-output';
import { passInput } from './pass-input';
import { endIfUnsettled } from './unsettled-await';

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

/** Gloss's own words that a terminal needs. The others repeat a note. */
export const isNews = ({ stream, text }: Output): boolean =>
  stream === 'gloss' && !/^Dropped|^Interrupted|State was lost/.test(text);

/** `stacks` are those of all the program's errors, in whichever file they were. */
export function printRun(
  repl: HostedRepl,
  run: Run,
  { file, text }: { file: string; text: string },
  flags: Flags,
  stacks: Iterable<string>,
): void {
  const notes = repl.notes(file);
  const noted = new Set(notes.flatMap(({ error }) => (error ? [stackText(error)] : [])));
  process.stdout.write(
    flags.json
      ? `${JSON.stringify({ run: publicRun(run), notes: notes.map(publicNote) })}\n`
      : annotate(text, notes, wantsColour(process.stdout)),
  );
  const said = flags.json ? noted : new Set(notes.map((note) => `${note.text}\n`));
  printStacks([...new Set([...stacks, ...noted])].filter((stack) => !said.has(stack)));
}

export function printStacks(stacks: Iterable<string>): void {
  for (const stack of stacks) process.stderr.write(`\n${harmless(stack)}`);
}

export interface Ended {
  run: Run;
  source: Source;
  stacks: ReadonlySet<string>;
}

/**
 * Runs a file to the end of its process, and gives the exit code. `prepare` reads what it needs of
 * the worker while that lives, and gives what prints the outcome.
 */
export async function runToEnd(
  command: 'run' | 'trace',
  operands: readonly string[],
  flags: Flags,
  prepare: (repl: HostedRepl, ended: Ended) => Promise<() => void>,
): Promise<number> {
  const file = onlyFile(command, operands);
  const wait = waitOf(flags);
  const source = { file, text: readSource(file) };
  // A trace shows the notes of no file, so none of its output has a line.
  const shownFile = command === 'run' ? file : process.cwd();
  const repl = createRepl({ ...replOptions(flags), shownFile });
  const lineless = new LinelessOutput(command === 'trace' || !!flags.json);
  const stacks = new Set<string>();
  const say = (message: string): void => {
    lineless.endLines();
    warn(message);
  };
  repl.on('output', (output) => {
    if (output.hasNoLine) lineless.print(output);
    else if (isNews(output)) say(output.text.trimEnd());
    // The program's own error output has no line, or is in a note.
    else if (output.stream === 'stderr') stacks.add(output.text);
  });
  const stopPassing = passInput(repl);
  const stopped = signalled().then(() => repl.interrupt());
  try {
    const running = command === 'run' ? repl.evaluate(source) : repl.record(source);
    await endIfUnsettled(repl, running, () =>
      say('A top-level await can never settle: nothing is left to run.'),
    );
    const run = await running;
    const ends = [repl.settle().then(() => 'idle'), stopped.then(() => 'stopped')];
    const state = run.status === 'ok' ? await within(wait, Promise.race(ends)) : 'stopped';
    if (!state) {
      say(`The program was still busy after ${wait} ms, and was stopped. --wait gives it longer.`);
      if (command === 'trace') await repl.interrupt();
    }
    const print = await prepare(repl, { run, source, stacks });
    const hasFailed = (): boolean =>
      run.status === 'error' ||
      run.status === 'interrupted' ||
      stacks.size > 0 ||
      repl.notes(file).some(({ kind }) => kind === 'error');
    const isAlive = repl.status.state !== 'stopped';
    const code = await repl.finish({ wait: state === 'idle' ? wait : 0, hasFailed: hasFailed() });
    lineless.endLines();
    print();
    if (hasFailed()) return 1;
    if (code) say(`The program exited with code ${code}.`);
    const wasKilled = isAlive && code === undefined && state === 'idle';
    if (wasKilled) say('The program’s exit handlers did not end, and were stopped.');
    return code || wasKilled ? 1 : 0;
  } finally {
    stopPassing();
    await repl.close();
  }
}

export const runFile = (operands: readonly string[], flags: Flags): Promise<number> =>
  runToEnd(
    'run',
    operands,
    flags,
    async (repl, { run, source, stacks }) =>
      () =>
        printRun(repl, run, source, flags, stacks),
  );
