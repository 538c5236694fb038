// Starts the process that a runner wants for its tests with Gloss inside.
import path from 'node:path';
import { TEST_PIPES } from '../../protocol/test-messages';

const PRELOAD = path.join(__dirname, 'test-child.js');
const ROLE = 'GLOSS_TEST_RUNNER';

export const childFlags = ['--require', PRELOAD];

export const childEnvironment = (
  env: NodeJS.ProcessEnv | undefined,
  runner: string,
): NodeJS.ProcessEnv => ({
  ...(env ?? process.env),
  [ROLE]: runner,
});

/** The standard streams, what goes in the fourth place, and Gloss's pipes in theirs. */
export const childStreams = <Stream extends string>(standard: Stream, fourth: Stream) =>
  [standard, standard, standard, fourth, TEST_PIPES.child, TEST_PIPES.hooks] as const;

/** In that process: gives the runner's name, and leaves nothing of Gloss's for its own children. */
export function takeRole(): string | undefined {
  const role = process.env[ROLE];
  delete process.env[ROLE];
  const at = process.execArgv.indexOf(PRELOAD);
  if (at > 0) process.execArgv.splice(at - 1, 2);
  return role;
}
