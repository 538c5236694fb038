// Leaves out what the library and `--json` do not promise.
import type { Note, Run } from './public-types';

export function publicRun({ error, ...run }: Run): Run {
  if (!error) return run;
  const { name, code, message, text, frames } = error;
  return { ...run, error: { name, ...(code !== undefined && { code }), message, text, frames } };
}

export function publicNote({ line, kind, text, count, stale }: Note): Note {
  return { line, kind, text, count, stale };
}
