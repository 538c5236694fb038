// Works out which tests a cursor or a selection stands for, and what it evaluates in them.
import type { Statement, SyntaxProblem } from '../../protocol/code';
import { SELECTED, type TestSelection, type TestSite } from '../../protocol/instrumented';
import type { Span } from '../api/public-types';
import { statementAt } from '../documents/picking';

export interface Choice {
  /** The indices of tests and suites. None stands for all of the file. */
  sites?: number[];
  /** The code to evaluate where it stands. */
  selection?: Span;
}

const holds = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

/** A site, and those that it is in, from the inside out. */
export const lineageOf = (sites: readonly TestSite[], at: number | undefined): number[] =>
  at === undefined ? [] : [at, ...lineageOf(sites, sites[at]!.parent)];

/** The outermost test that a site is in, or is. */
export const testAround = (
  sites: readonly TestSite[],
  at: number | undefined,
): number | undefined => lineageOf(sites, at).findLast((each) => sites[each]!.kind === 'test');

const indicesOf = (sites: readonly TestSite[], test: (site: TestSite) => boolean): number[] =>
  sites.flatMap((site, at) => (test(site) ? at : []));

/** With the white space and the semicolon beside it on its lines. */
function widened({ start, end }: Span, text: string): Span {
  const before = /(await)?[ \t]*$/.exec(text.slice(Math.max(0, start - 200), start))![0];
  const indented = /[ \t]*$/.exec(text.slice(Math.max(0, start - 200), start - before.length))![0];
  const after = /^[ \t;]*(\/\/.*)?/.exec(text.slice(end, end + 200))![0];
  return { start: start - before.length - indented.length, end: end + after.length };
}

function chooseOne(
  span: Span,
  sites: readonly TestSite[],
  { text, statements }: { text: string; statements: readonly Statement[] },
): Choice | undefined {
  const isCursor = span.start === span.end;
  const outermost = (among: number[]): Choice | undefined => {
    const tests = among.filter((at) => sites[at]!.kind !== 'hook');
    return among.length ? (tests.length ? { sites: tests } : {}) : undefined;
  };
  const whole = indicesOf(
    sites,
    (site) => holds(span, site) && testAround(sites, site.parent) === undefined,
  );
  if (whole.length) return outermost(whole);
  const inner = indicesOf(sites, (site) => holds(widened(site, text), span)).at(-1);
  if (inner === undefined) {
    const around = isCursor ? statementAt(statements, text, span.start) : span;
    const touches = (site: TestSite): boolean =>
      !!around && site.isDirect && site.start < around.end && around.start < site.end;
    return outermost(indicesOf(sites, touches));
  }
  const { inside, end } = sites[inner]!;
  const home =
    testAround(sites, inner) ?? lineageOf(sites, inner).find((at) => sites[at]!.kind === 'suite');
  const isCode =
    !isCursor && span.start > inside && span.end < end && !!text.slice(span.start, span.end).trim();
  return { ...(home !== undefined && { sites: [home] }), ...(isCode && { selection: span }) };
}

/** Nothing if they lie outside every test and suite. */
export function choose(
  spans: readonly Span[] | undefined,
  sites: readonly TestSite[],
  context: { text: string; statements: readonly Statement[] },
): Choice | undefined {
  const choices = spans?.flatMap((span) => chooseOne(span, sites, context) ?? []) ?? [{}];
  if (!choices.length) return undefined;
  const chosen = choices.flatMap((choice) => choice.sites ?? []);
  const isAll = choices.some((choice) => !choice.sites) || !skippedFor(sites, chosen).length;
  return {
    ...(!isAll && { sites: chosen }),
    selection: choices.findLast(({ selection }) => selection)?.selection,
  };
}

/** Which suite calls a helper is not known, so for a test in one all have to run. */
export function skippedFor(
  sites: readonly TestSite[],
  chosen: readonly number[] | undefined,
): number[] {
  const isInHelper = (at: number): boolean => !sites[testAround(sites, at) ?? at]!.isDirect;
  if (!chosen || chosen.some(isInHelper)) return [];
  const above = new Set(chosen.flatMap((at) => lineageOf(sites, at)));
  return sites.flatMap(({ kind, isDirect }, at) => {
    const isWanted = above.has(at) || lineageOf(sites, at).some((each) => chosen.includes(each));
    return isWanted || kind === 'hook' || !isDirect ? [] : at;
  });
}

/** A test file's text with what a selection adds to it, as the runner gets it. */
export class MarkedText {
  readonly text: string;

  constructor(
    written: string,
    private readonly additions: readonly (readonly [number, string])[] = [],
  ) {
    this.text = additions.reduceRight(
      (text, [at, added]) => text.slice(0, at) + added + text.slice(at),
      written,
    );
  }

  /** The offset in the text as it is written. */
  written(offset: number): number {
    for (const [at, added] of this.additions)
      if (offset > at) offset = Math.max(at, offset - added.length);
    return offset;
  }
}

/** `checksTypes`: the runner might find fault with what is added. */
export function markSelection(
  text: string,
  span: Span,
  how: Exclude<TestSelection, { error: SyntaxProblem }>,
  checksTypes: boolean,
): MarkedText {
  // A runner's own options must stay in the first comment.
  const header = /^(#!.*\n)?(\s*\/\*[^]*?\*\/)?/.exec(text)![0].length;
  const unchecked = checksTypes ? [[header, '\n// @ts-nocheck\n'] as const] : [];
  if ('value' in how)
    return new MarkedText(text, [
      ...unchecked,
      [how.value.start, `${SELECTED}((`],
      [how.value.end, '))'],
    ]);
  const [only, another] = 'names' in how ? how.names : [];
  const code =
    'names' in how
      ? another
        ? `{${how.names.join()}}`
        : (only ?? 'undefined')
      : text.slice(span.start, span.end).replace(/[\s;,]+$/, '');
  const at = 'names' in how ? how.end : how.before;
  return new MarkedText(text, [...unchecked, [at, `;${SELECTED}((${code}\n));`]]);
}
