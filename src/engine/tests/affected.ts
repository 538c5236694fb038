// Works out which of a live test file's tests an edit may have changed.
import type { TestOutline } from '../../protocol/instrumented';
import type { Span } from '../api/public-types';
import type { Document } from '../documents/document';
import { commonEnds } from '../text/text-diff';
import {
  hasOtherFiles,
  outermostTests,
  type Basis,
  type Outcome,
  type TestFile,
} from './test-file';

function isBalanced(code: string): boolean {
  let depth = 0;
  return (
    [...code.matchAll(/[{}]/g)].every(([brace]) => (depth += brace === '{' ? 1 : -1) >= 0) && !depth
  );
}

/** An edit inside one function is of no concern to what never called that. */
function isTouched({ reached, basis }: Outcome, document: Document, before: string): boolean {
  const { text } = document.now;
  if (text === before) return false;
  const { prefix, suffix } = commonEnds(before, text);
  const module = [...basis.modules].find((each) => each.document === document);
  const changes = [before, text].map((each) => each.slice(prefix, each.length - suffix));
  if (!module || !changes.every(isBalanced)) return true;
  const { snippet, bodies } = module;
  const body = bodies.find(
    ({ start, end }) =>
      (snippet.follow(start) ?? Infinity) < prefix &&
      text.length - suffix <= (snippet.follow(end - 1) ?? -1),
  );
  const isInside = (offset: number): boolean => body!.start <= offset && offset < body!.end;
  // Without a point, nothing tells that a function was called.
  if (!body || !module.points.some(isInside)) return true;
  return [...(reached.get(module) ?? [])].some(isInside);
}

const isAffected = (outcome: Outcome, { shared, isRecorded }: Basis): boolean =>
  !outcome.isComplete ||
  outcome.basis.shared !== shared ||
  outcome.basis.isRecorded !== isRecorded ||
  hasOtherFiles(outcome.basis) ||
  [...outcome.basis.texts].some(([document, text]) => isTouched(outcome, document, text));

/** The outcomes that still hold, by the indices of their tests. None, where tests may depend on each other. */
function unaffected(file: TestFile, outline: TestOutline, basis: Basis): Map<number, Outcome> {
  const kept = new Map<number, Outcome>();
  const rest = file.outcomes.find(({ snippet }) => !snippet);
  if (!rest || isAffected(rest, basis) || outline.hasOnly || basis.isRecorded) return kept;
  const tests = outermostTests(outline);
  for (const at of tests) {
    const { start, end } = outline.sites[at]!;
    const outcome = file.outcomes.find(
      ({ snippet }) =>
        snippet?.span?.start === start && snippet.span.end === end && snippet.isIntact,
    );
    if (outcome && !isAffected(outcome, basis)) kept.set(at, outcome);
  }
  const hasEdit = [...rest.basis.texts].some(([document, text]) => document.now.text !== text);
  const isAsItWas = kept.size === tests.length && file.outcomes.length === tests.length + 1;
  if (isAsItWas) return hasEdit ? new Map() : kept;
  const sharesState = file.outcomes.some(
    ({ snippet, reached }) => snippet && [...reached.keys()].some((module) => module.sharesState),
  );
  return sharesState || tests.some((at) => !outline.sites[at]!.isDirect) ? new Map() : kept;
}

/** What has been found to hold stands on the texts as they are now. */
function rebase(outcome: Outcome, { tests }: Basis): void {
  const texts = new Map([...outcome.basis.texts.keys()].map((each) => [each, each.now.text]));
  outcome.basis = { ...outcome.basis, tests, texts };
}

/** The tests to run; nothing for all of them. The outcomes of the others are brought up to date. */
export function dueTests(
  file: TestFile,
  { outline, basis, text }: { outline: TestOutline; basis: Basis; text: string },
  isSaved: boolean,
): number[] | undefined {
  const kept = unaffected(file, outline, basis);
  // A save writes the snapshots that typing has not.
  for (const at of isSaved ? kept.keys() : []) {
    const { start, end } = outline.sites[at]!;
    if (text.slice(start, end).includes('Snapshot')) kept.delete(at);
  }
  if (!kept.size) return undefined;
  const holding = [...kept.values()];
  for (const outcome of holding) rebase(outcome, basis);
  const due = outermostTests(outline).filter((at) => !kept.has(at));
  // No run will take away those of tests that have been deleted.
  if (!due.length)
    file.forget(file.outcomes.filter((each) => each.snippet && !holding.includes(each)));
  return due;
}

/** Whether a new run has its test, or the file no longer has. */
export function isSuperseded(
  { snippet }: Outcome,
  fresh: readonly Outcome[],
  { tests }: Basis,
): boolean {
  const span = snippet?.span;
  const overlaps = (other: Span | undefined): boolean =>
    !!other && other.start < span!.end && span!.start < other.end;
  return (
    !span ||
    fresh.some((each) => overlaps(each.snippet?.span)) ||
    !tests.some((each) => overlaps(each.span))
  );
}
