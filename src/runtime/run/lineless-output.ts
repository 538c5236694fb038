// A terminal shows the notes of one file. What is logged anywhere else, it has to print as it is.
import type { Place } from '../../protocol/places';
import { send } from '../channel';
import { executionAt } from '../code/chunks';
import type { Execution } from '../code/ownership';

let shown: { file: string; fileAt(place: Place): string | undefined } | undefined;

export function showOnly(
  file: string,
  fileAt = (place: Place): string | undefined => executionAt(place)?.file,
): void {
  shown = { file, fileAt };
}

/**
 * Gives whether a terminal is being served, which has no other use for the text. None of it is
 * dropped: a full pipe makes the program wait.
 */
export function sendIfLineless(
  stream: 'stdout' | 'stderr',
  text: string,
  place: Place | undefined,
  owner: Execution | undefined,
): boolean {
  if (shown === undefined) return false;
  const home = place ? shown.fileAt(place) : owner?.id === undefined ? undefined : owner.file;
  if (home !== shown.file) send({ type: 'output', stream, text, hasNoLine: true });
  return true;
}
