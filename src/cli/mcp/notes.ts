// Notes as an agent reads them.
import type { HostedRepl, MarginNote } from '../../engine/api/host-types';
import type { Answer } from './answer';

export interface PlacedNote extends MarginNote {
  file: string;
}

export async function notesOf(repls: readonly HostedRepl[]): Promise<PlacedNote[]> {
  const files = (await Promise.all(repls.map((repl) => repl.annotatedFiles()))).flat();
  return files
    .sort((a, b) => a.file.localeCompare(b.file))
    .flatMap(({ file, notes }) => notes.map((note) => ({ ...note, file })));
}

const isFailure = ({ kind, verdict }: MarginNote): boolean =>
  kind === 'error' || verdict === 'failed';

/** Failures come first, since a long list loses its end. */
export function listNotes(
  notes: readonly PlacedNote[],
  answer: Answer,
  how: { skip?: number; namesTargets?: boolean; more(shown: number): string },
): object[] {
  const { skip = 0 } = how;
  const told = notes.filter(({ isObvious }) => !isObvious);
  const ordered = [...told.filter(isFailure), ...told.filter((note) => !isFailure(note))];
  return answer.list(
    ordered.slice(skip).map((note) => ({
      at: answer.placeOf(note),
      kind: note.verdict ? 'test' : note.kind,
      text: answer.text(note.text, 'a note', 400),
      count: note.count > 1 ? note.count : undefined,
      stale: note.stale || undefined,
      in: how.namesTargets ? note.target : undefined,
      moment: note.moment,
    })),
    (left, shown) => `${left} notes: ${how.more(skip + shown)}`,
  );
}
