import type { MarginNote } from '../../engine/host-types';

/** The syntax errors that Node throws while a program runs, which are real failures. */
const thrownAtRunTime = /\bJSON\b|^Invalid regular expression: \/|to a BigInt$|an export named/;

/** Whether a note says that its line does not parse, which in a live file is no news. */
export function isHalfTyped({ error }: MarginNote): boolean {
  return (
    error?.name === 'SyntaxError' &&
    error.frames.length <= 1 &&
    !thrownAtRunTime.test(error.message)
  );
}
