// Runs code under V8's side-effect check, and closes a gap that the check leaves.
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
  // An async function that returns a thenable would have its `then` called later.
  const unhook = promiseHooks.onInit(giveUp) as () => void;
  try {
    return runPurely(code, LIMIT_MS);
  } finally {
    unhook();
  }
}
