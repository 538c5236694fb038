// `gloss check FILE…`
import path from 'node:path';
import { aroundDifference } from '../engine/api/example-text';
import type { Example, HostedRepl } from '../engine/api/host-types';
import type { Run } from '../engine/api/public-types';
import { stackText } from '../engine/api/stack-text';
import { createRepl } from '../engine/repl';
import { notUtf8, readText } from '../engine/text/read-text';
import { writeText } from '../engine/text/write-text';
import { within } from '../engine/within';
import { harmless } from './annotate';
import {
  existingFile,
  milliseconds,
  replOptions,
  UsageError,
  waitOf,
  type Flags,
} from './arguments';
import { signalled, warn } from './run-file';

const TIMEOUT_MS = 60_000;

interface Tally {
  examples: number;
  updated: number;
  failures: number;
}

const print = (text: string): void => void process.stdout.write(harmless(text));
const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

/** What went wrong that no example speaks of. */
function surprises(
  repl: HostedRepl,
  file: string,
  runs: readonly Run[],
  examples: readonly Example[],
): string[] {
  const name = path.relative('', file);
  const errors = repl.notes(file).filter(({ error }) => error);
  const stated = errors.filter(({ line }) => examples.some(({ codeLine }) => codeLine === line));
  const keyOf = (error: Run['error']): string => JSON.stringify([error?.text, error?.frames]);
  const seen = new Set(stated.map(({ error }) => keyOf(error)));
  // A refusal's note goes when the next fence runs, so the runs are asked as well.
  const elsewhere = repl
    .importedFiles()
    .filter((each) => each !== file)
    .flatMap((each) => repl.notes(each));
  const all = [
    ...errors,
    ...runs.map(({ error }) => ({
      error,
      line: error?.frames.find((frame) => frame.file === file)?.line,
    })),
    ...elsewhere.map(({ error }) => ({ error, line: undefined })),
  ];
  const texts = all.flatMap(({ error, line }) => {
    if (!error || seen.has(keyOf(error))) return [];
    seen.add(keyOf(error));
    return [`${name}:${line ?? 1}\n${stackText(error).replace(/^(?=.)/gm, '  ')}`];
  });
  const { status } = runs.at(-1)!;
  const ending =
    status === 'exited'
      ? 'The program ended the worker.'
      : 'It was stopped before its end. --timeout gives it longer.';
  return status === 'exited' || status === 'interrupted'
    ? [...texts, `${name}\n  ${ending}\n`]
    : texts;
}

async function checkFile(
  repl: HostedRepl,
  file: string,
  flags: Flags,
  tally: Tally,
): Promise<void> {
  const read = readText(file);
  const source = { file, text: read.text };
  if (read.damage !== undefined && flags.update) throw new Error(notUtf8(file));
  if (read.damage !== undefined) warn(notUtf8(file));
  const timeout = milliseconds('--timeout', flags.timeout) || TIMEOUT_MS;
  const deadline = Date.now() + timeout;
  const limit = setTimeout(() => void repl.interrupt(), timeout);
  const runs = await repl.runExamples(source).finally(() => clearTimeout(limit));
  const wait = Math.max(0, Math.min(waitOf(flags), deadline - Date.now()));
  // Late work that never gives way would keep the worker from answering.
  if (
    !(await within(
      wait,
      repl.settle().then(() => true),
    ))
  )
    await repl.interrupt();
  const examples = await repl.examples(source);
  const unmet = examples.filter(({ isMet }) => !isMet);
  const mended = new Set(flags.update ? unmet.filter(({ update }) => update) : []);
  for (const example of unmet) {
    const {
      line,
      wanted,
      obstacle = 'its line gave no value',
      got = `(nothing: ${obstacle})`,
    } = example;
    const shown = aroundDifference(wanted, got);
    print(
      `${path.relative('', file)}:${line}${mended.has(example) ? ' updated' : ''}\n  wanted: ${shown.wanted}\n  got:    ${shown.got}\n`,
    );
  }
  const others = surprises(repl, file, runs, examples);
  others.forEach(print);
  if (mended.size) {
    if (readText(file).text !== read.text)
      throw new Error(`${file} changed while it ran, and was not updated.`);
    const text = [...mended].reduceRight(
      (all, { start, end, update }) => `${all.slice(0, start)}${update}${all.slice(end)}`,
      read.text,
    );
    writeText(file, { ...read, text });
  }
  tally.examples += examples.length;
  tally.updated += mended.size;
  tally.failures += unmet.length - mended.size + others.length;
}

export async function checkFiles(operands: readonly string[], flags: Flags): Promise<number> {
  if (!operands.length) throw new UsageError('check takes one file or more.');
  const files = operands.map(existingFile);
  const tally = { examples: 0, updated: 0, failures: 0 };
  const stopped = signalled().then(() => true);
  for (const file of files) {
    // No file's examples may depend on what another's left behind.
    const repl = createRepl(replOptions(flags));
    if (
      await Promise.race([checkFile(repl, file, flags, tally), stopped]).finally(() => repl.close())
    )
      return 1;
  }
  const updated = tally.updated ? `, ${tally.updated} updated` : '';
  print(
    `${counted(tally.examples, 'example')} in ${counted(files.length, 'file')}${updated}, ${counted(tally.failures, 'failure')}\n`,
  );
  return tally.failures ? 1 : 0;
}
