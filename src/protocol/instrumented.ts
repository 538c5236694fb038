// Code that a project's own tools have built, and to which Gloss has only added.
import type { Dialect, Step, SyntaxProblem } from './code';
import { SIGIL } from './marks';
import type { Span } from './span';

/** The global that gives a module its instruments, and the one that a selection's value is passed to. */
export const INSTRUMENTS = `${SIGIL}${SIGIL}gloss`;
export const SELECTED = `${SIGIL}${SIGIL}selected`;
/** Stands in instrumented code where its chunk's id goes. */
export const CHUNK_ID = `${SIGIL}${SIGIL}chunk`;

/** In two parts, or tools would take it for this bundle's own. */
export const INLINE_MAP = ['\n//# source', 'MappingURL=data:'].join('');

/** Nothing for code that is not instrumented. */
export function chunkIdIn(code: string): number | undefined {
  const opening = `]=${INSTRUMENTS}(globalThis,`;
  const at = code.lastIndexOf(opening);
  return at < 0 ? undefined : parseInt(code.slice(at + opening.length, at + opening.length + 12));
}

/** A call that declares a test, a suite or a hook. */
export interface TestSite extends Span {
  kind: 'test' | 'suite' | 'hook';
  /** As it is written, and a regular expression for the titles that it may give. */
  title: string;
  pattern: string;
  /** Where its function starts. */
  inside: number;
  /** The index of the site that it is in. */
  parent?: number;
  /** It runs where it stands, and not in a helper or in another test, so it can be left out. */
  isDirect: boolean;
}

export interface TestOutline {
  sites: TestSite[];
  /** The module that its `test` or `describe` comes from. None if they are globals. */
  from?: string;
  hasOnly: boolean;
  isConcurrent: boolean;
}

/** What a selection inside a test is. */
export type TestSelection =
  /** It gives the value of this expression, which may be part of it. */
  | { value: Span }
  /** Its last statement declares these names, and ends here. */
  | { names: string[]; end: number }
  /** It is no part of the code, and can run at this offset. */
  | { before: number }
  | { error: SyntaxProblem };

export interface InstrumentRequest {
  /** JavaScript, with the map to its source unless every offset is the same in both. */
  code: string;
  mappings?: string;
  source: string;
  dialect: Dialect;
  isTestFile: boolean;
  records: boolean;
}

/** What a module tells the runtime of itself. */
export type ModuleTable = Pick<Step, 'probes' | 'points' | 'loops' | 'sites'> & {
  isTestFile: boolean;
};

export interface Instrumented {
  code: string;
  /** In the source: the traced points, and the bodies of the outermost functions. */
  points: number[];
  bodies: Span[];
  /** A function changes a variable from outside any function, or a test one from outside any test. */
  sharesState: boolean;
}
