// Makes a runner's account of a failure into an error with a clean stack.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageAround } from '../../../protocol/packages';
import type { Location } from '../../../protocol/places';
import type { TestFailure } from '../../../protocol/test-messages';
import { realPathOf } from '../../../system/real-path';
import type { ErrorReport } from '../../api/host-types';
import type { Frame } from '../../api/public-types';
import { locationOf, type Spot } from '../../documents/placements';

const FRAME = /^\s+at (?:(.*?) \()?((?:async )?(?:file:\/\/|[A-Za-z]:)?[\\/].*):(\d+):(\d+)\)?$/;
/** Their frames say only that a test was run, or that a check failed. */
const MACHINERY =
  /^(@?jest|expect$|babel-jest|ts-jest|@?vitest|vite(-node)?$|tiny(pool|spy)|chai$|mocha$|tsx$|ts-node$|pirates$|source-map-support$)/;
const UNNAMED =
  /^(async )?((Object|Context|TestContext|Test|Suite)\.)?(<anonymous>|$)|^(file:|[\\/])/;
const FALSY =
  /^(The expression evaluated to a falsy value:[^]*|(false|0|null|undefined|''|NaN) == true)$/;

/** Where a place in a file as it ran is now. Nothing for a file that is not the workspace's. */
export type SpotFinder = (location: Location) => Spot | undefined;

function framesIn(stack: string): Frame[] {
  return stack.split('\n').flatMap((text) => {
    const [, name = '', address, line, column] = FRAME.exec(text) ?? [];
    const plain = address?.replace(/^async |\?.*/g, '');
    const file = plain?.startsWith('file:') ? fileURLToPath(plain) : plain && path.normalize(plain);
    if (!file || path.dirname(file) === realPathOf(__dirname)) return [];
    if (MACHINERY.test(packageAround(file)?.name ?? '')) return [];
    return {
      ...(!UNNAMED.test(name) && { name }),
      file,
      line: Number(line),
      column: Number(column),
    };
  });
}

/** A compiler names the place in its message: `a.ts:1:2`, or `a.js: Unexpected token (1:2)`. */
export function withPlace(failure: TestFailure, root: string, syntaxError?: Location): TestFailure {
  const from = (place: string): TestFailure => ({
    ...failure,
    stack: `    at ${place}\n${failure.stack}`,
  });
  if (syntaxError && failure.name === 'SyntaxError')
    return from(`${syntaxError.file}:${syntaxError.line}:${syntaxError.column}`);
  const named = /((?:[A-Z]:)?[\w./\\@~-]+\.\w+)(?::(\d+):(\d+)|: .*\((\d+):(\d+)\))/.exec(
    failure.message,
  );
  const [name, line, column] = named?.slice(1).filter(Boolean) ?? [];
  const file = name && path.resolve(root, name);
  if (!file || !existsSync(file) || packageAround(file)) return failure;
  return from(`${file}:${line}:${column}`);
}

/** The workspace's frames, the innermost first. */
export const spotsIn = (stack: string, find: SpotFinder): Spot[] =>
  framesIn(stack).flatMap((frame) => find(frame) ?? []);

/** Node quotes a failed `assert(x)` from the file on the disk, at a column that is not that file's. */
function messageOf({ message, code, expected }: TestFailure, at: Spot | undefined): string {
  const isAssertion = code === 'ERR_ASSERTION' && expected === 'true' && FALSY.test(message);
  const { source = '' } = at?.snippet ?? {};
  const start = source.lastIndexOf('\n', at?.offset) + 1;
  const call = /\b(assert|ok|strict)(\.ok)?\(.*\)/.exec(
    source.slice(start).split('\n', 1)[0]!,
  )?.[0];
  return isAssertion && call
    ? `The expression evaluated to a falsy value:\n\n  ${call}\n`
    : message;
}

/** Gives a function that makes the report, with each frame where its code then is. */
export function reporterOf(failure: TestFailure, find: SpotFinder): () => ErrorReport {
  const { name, code, expected, actual } = failure;
  const frames = framesIn(failure.stack).map((frame) => ({ frame, spot: find(frame) }));
  const message = messageOf(failure, frames[0]?.spot);
  const text =
    name === 'Uncaught' ? `${name} ${message}` : `${name}${code ? ` [${code}]` : ''}: ${message}`;
  const cause = failure.cause && reporterOf(failure.cause, find);
  return () => ({
    name,
    ...(code !== undefined && { code }),
    message,
    text,
    frames: frames.map(({ frame, spot }) => ({ ...frame, ...(spot && locationOf(spot)) })),
    ...(expected !== undefined && actual !== undefined && { comparison: { expected, actual } }),
    ...(cause && { cause: cause() }),
  });
}
