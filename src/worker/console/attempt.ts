// Runs code under V8's side-effect check, and closes the two gaps that the check leaves.
import { promiseHooks } from 'node:v8';
import { runPurely } from '../../runtime/inspection';

const LIMIT_MS = 250;

const attempts = { givenUp: 0 };

/** V8 ends the attempt at a side effect, and no `catch` of the program's can prevent that. */
export function giveUp(): undefined {
  attempts.givenUp++;
  return undefined;
}

/** Nothing if the code throws, takes long, or would change anything. */
export function attempt(code: () => unknown): { value: unknown } | undefined {
  // The inspector describes a result or an error afterwards, and runs getters of theirs to do so.
  const boxed = (): unknown[] => {
    try {
      return [code()];
    } catch {
      return [];
    }
  };
  // An async function that returns a thenable would have its `then` called later.
  const unhook = promiseHooks.onInit(giveUp) as () => void;
  try {
    const box = runPurely(boxed, LIMIT_MS)?.value as unknown[] | undefined;
    return box?.length ? { value: box[0] } : undefined;
  } finally {
    unhook();
  }
}
