// Says what went wrong in a configuration or a build, and where.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import type { Location } from '../protocol/places';
import type { ToolchainProblem } from '../protocol/toolchain-messages';

/** Columns count from 0. */
interface Position {
  file?: string | null;
  line?: number;
  column?: number;
}

/** The members that Rollup, Rolldown, esbuild and the frameworks' compilers give their errors. */
interface BuildError {
  name?: string;
  message?: string;
  text?: string;
  stack?: string;
  id?: string;
  loc?: Position;
  location?: Position;
  errors?: BuildError[];
}

const MAX_MESSAGE = 2000;

export const toPath = (name: string): string =>
  name.startsWith('file:') ? fileURLToPath(name) : path.resolve(name);

export const isProjectFile = (file: string): boolean =>
  !/[\\/]node_modules[\\/]/.test(file) && path.dirname(file) !== __dirname;

/** The innermost frame of a source-mapped stack that is the project's own. */
export function frameInProject(stack = ''): Location | undefined {
  const frames = /^\s+at (?:async )?(?:.*? \()?((?:file:|\/|[a-z]:[\\/]).*?):(\d+):(\d+)\)?$/gim;
  for (const [, name = '', line, column] of stack.matchAll(frames)) {
    // Vite bundles a configuration into node_modules/.vite-temp, and its map can lead only that far.
    const file = toPath(name).replace(/node_modules[\\/]\.vite-temp[\\/](?!.*\.timestamp-)/, '');
    if (isProjectFile(file)) return { file, line: Number(line), column: Number(column) };
  }
  return undefined;
}

function positionOf({ loc, location, id }: BuildError, fallback?: string): Location | undefined {
  const { file = id ?? fallback, line, column = 0 } = loc ?? location ?? {};
  if (!file || !line) return undefined;
  return { file: toPath(file.replace(/\?.*/, '')), line, column: column + 1 };
}

/** Compilers add a drawing of the code, the file's name and a link, which a note has no use for. */
const essenceOf = (message: string): string =>
  stripVTControlCharacters(message)
    .split(/\n\s*(?:╭|>?\s*\d+\s*\||https:\/\/svelte\.dev)/)[0]!
    .replace(/^\s*(\[[\w/:@-]+\] )*(\S+:\d+:\d+ |(\/|[a-z]:[\\/])\S+: )?/i, '')
    .replace(/(\s*\(\d+:\d+\):?)?(\n\n\S+)?\s*$/, '')
    .slice(0, MAX_MESSAGE);

/** Some compilers give a position only as a drawing of the code, with a mark under it. */
function drawnIn(message: string, id: string | undefined): Location | undefined {
  const plain = stripVTControlCharacters(message);
  const [, file, line, column] = /╭─\[ ?(.+?):(\d+):(\d+) ?\]/.exec(plain) ?? [];
  if (file) return { file: toPath(file), line: Number(line), column: Number(column) };
  const marked = /^>? *(\d+) *\|.*\n *\| *\^/m.exec(plain)?.[1];
  return positionOf({ id, loc: { line: Number(marked) } });
}

/** `id` is the module that was being built. */
export function describeProblem(thrown: unknown, id?: string): ToolchainProblem {
  if (typeof thrown !== 'object' || thrown === null) return { message: String(thrown) };
  const error = thrown as BuildError;
  const inner = (Array.isArray(error.errors) && error.errors[0]) || error;
  const message = String(inner.text ?? inner.message ?? 'An unknown error');
  const location =
    positionOf(inner, error.id ?? id) ??
    positionOf(error, id) ??
    drawnIn(message, error.id ?? id) ??
    frameInProject(error.stack);
  return { message: essenceOf(message), location };
}
