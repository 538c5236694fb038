// What `run` and `record` share: a file, or one of its tests or statements, run from the disk.
import { z } from 'zod';
import type { Run, Span } from '../../engine/api/public-types';
import type { Source } from '../../engine/api/source-types';
import { within } from '../../engine/within';
import { readSource } from '../run-file';
import { notesOf, type PlacedNote } from './notes';
import { Running, TIME_LIMIT } from './running';
import { lineArgument, timeoutArgument, type Context } from './tool';

const WAIT_MS = 1000;
/** A test runner or a toolchain may have to start first. */
const PATIENCE = 3;

export const choiceArguments = {
  test: z.string().min(1).optional().describe('Only the tests and suites with this in their title'),
  line: lineArgument.optional().describe('Only the test, or the top-level statement, on this line'),
  waitMs: z
    .int()
    .min(0)
    .max(600_000)
    .optional()
    .describe(`How long to wait for timers and other late work (${WAIT_MS})`),
  timeoutMs: timeoutArgument,
};

type Choice = z.infer<z.ZodObject<typeof choiceArguments>>;

const cursorAt = (start: number): Span => ({ start, end: start });

async function selectionsOf(
  source: Source,
  { test, line }: Choice,
  { targets }: Context,
): Promise<Span[] | undefined> {
  if (test !== undefined && line !== undefined) throw new Error('Give test or line, not both.');
  if (line !== undefined) {
    const lines = source.text.split(/(?<=\n|\r(?!\n))/);
    const column = lines[line - 1]?.search(/\S/) ?? -1;
    if (column < 0) throw new Error(`Line ${line} has no code.`);
    return [cursorAt(lines.slice(0, line - 1).join('').length + column)];
  }
  if (test === undefined) return undefined;
  const all = await targets.worker.testsIn(source);
  const exact = all.filter(({ titles }) => titles.at(-1) === test);
  const found = exact.length
    ? exact
    : all.filter(({ titles }) => [' ', ' > '].some((gap) => titles.join(gap).includes(test)));
  if (found.length) return found.map(({ start }) => cursorAt(start));
  const known = all.map(({ titles }) => titles.join(' > ')).join('\n');
  throw new Error(
    `No test has "${test}" in its title. ${known ? `There are:\n${known}` : 'The file has none.'}`,
  );
}

export async function runFile(
  how: 'evaluate' | 'record',
  input: Choice & { file: string },
  context: Context,
): Promise<{ run: Run; running: Running; notes: PlacedNote[] }> {
  const { targets } = context;
  const { worker, settings } = targets;
  const file = targets.fileOf(input.file);
  const source = { file, text: readSource(file) };
  const selections = await selectionsOf(source, input, context);
  const limit = input.timeoutMs ?? settings.timeLimit ?? PATIENCE * TIME_LIMIT;
  const running = new Running(worker, context, limit);
  // The notes that come back are all of this run.
  worker.clear();
  const run = await running.during(async () => {
    const request = { ...source, selections, fresh: !selections };
    const ended = await running.limited(worker[how](request));
    const hasTested = worker.notes(file).some(({ verdict }) => verdict);
    if (ended.status !== 'ok' || hasTested) return ended;
    if ((await within(input.waitMs ?? WAIT_MS, worker.settle())) === undefined)
      running.remarks.push(
        'The program is still running. read_notes gives its later notes, and restart ends it.',
      );
    return ended;
  });
  const all = await notesOf([worker]);
  const notes = [
    ...all.filter((note) => note.file === file),
    ...all.filter((note) => note.file !== file),
  ];
  return { run, running, notes };
}

/** A test file's verdicts, counted by the places that declare tests. */
export function countTests(notes: readonly PlacedNote[]): Record<string, number> | undefined {
  const counts: Record<string, number> = {};
  for (const { text } of notes.filter(({ verdict }) => verdict))
    for (const [, count = '1', state] of text.matchAll(/(?:(\d+) )?(passed|failed|skipped)/g))
      counts[state!] = (counts[state!] ?? 0) + Number(count);
  return Object.keys(counts).length ? counts : undefined;
}
