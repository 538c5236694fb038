// `gloss notes [FILE]`: what the project's running applications have left beside their lines.
import path from 'node:path';
import type { AnnotatedFile } from '../engine/api/host-types';
import type { Endpoint } from '../engine/attach/endpoint-files';
import { attachTo } from '../engine/attach/remote-repl';
import { realPathOf } from '../system/real-path';
import { annotate, harmless, wantsColour } from './annotate';
import { existingFile, UsageError, type Flags } from './arguments';
import { endpointsOfProject } from './endpoints';
import { readSource, warn } from './run-file';

async function filesOf(endpoint: Endpoint): Promise<AnnotatedFile[]> {
  const repl = await attachTo(endpoint).catch((error: unknown) => {
    // A page can go at any moment.
    if (!endpoint.served) throw error;
  });
  if (!repl) return [];
  try {
    return await repl.annotatedFiles();
  } catch (error) {
    if (!(error as Error).message.startsWith('There is no method')) throw error;
    throw new Error(`An older Gloss started ${harmless(endpoint.title)}. Start it again.`, {
      cause: error,
    });
  } finally {
    await repl.close();
  }
}

function print({ text, notes }: AnnotatedFile): void {
  const marked = notes.map((note) =>
    note.stale ? { ...note, text: `${note.text} (stale)` } : note,
  );
  process.stdout.write(annotate(text, marked, wantsColour(process.stdout)));
}

export async function printNotes(operands: readonly string[], flags: Flags): Promise<number> {
  if (operands.length > 1) throw new UsageError('notes takes one file at most.');
  const other = Object.keys(flags).find((flag) => flag !== 'json');
  if (other) throw new UsageError(`notes takes no --${other}.`);
  const wanted = operands[0] === undefined ? undefined : realPathOf(existingFile(operands[0]));
  const endpoints = endpointsOfProject();
  const files = (await Promise.all(endpoints.map(filesOf)))
    .flat()
    .filter(({ file, notes }) => notes.length && (wanted ?? file) === file)
    .sort((a, b) => a.file.localeCompare(b.file));
  if (flags.json) {
    const notes = files.flatMap(({ file, notes: all }) =>
      all.map(({ line, kind, text, count, stale, target }) => ({
        file,
        line,
        kind,
        text,
        count,
        stale,
        target,
      })),
    );
    process.stdout.write(`${JSON.stringify({ notes })}\n`);
    return 0;
  }
  if (!files.length && wanted) print({ file: wanted, text: readSource(wanted), notes: [] });
  else if (!files.length) warn('The application has left no notes yet.');
  for (const [at, each] of files.entries()) {
    const source = endpoints.length > 1 ? ` in ${each.notes[0]!.target}` : '';
    if (!wanted || endpoints.length > 1)
      process.stdout.write(
        harmless(`${at ? '\n' : ''}// ${path.relative('', each.file)}${source}\n`),
      );
    print(each);
  }
  return 0;
}
