// The live comments of a whole module.
import type { Statement, Watch } from './code';

export const MAY_HAVE_WATCHES = /\/[/*] ?\?/;

/** In offsets of the module. */
export const watchesOf = (statements: readonly Statement[]): Watch[] =>
  statements.flatMap(({ start, watches = [] }) =>
    watches.map((watch) => ({ ...watch, start: watch.start + start, end: watch.end + start })),
  );
