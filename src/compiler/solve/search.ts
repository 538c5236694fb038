// Looks for the changes to a program's literals that give a wanted value.
import type { Change, Problem, Solution } from '../../protocol/solving';
import { differences } from './differences';
import { Program, type Part } from './program';
import { stepsFor, type Ground, type Tried } from './steps';
import { readLiteral, Trials, type Draft } from './trials';

const SEARCH_MS = 4000;
/** Once there is something to offer, the user is not kept waiting for more. */
const ENOUGH_MS = 1500;
const MAX_OFFERS = 12;
const MAX_STEPS = 12;

/** Leaves out what reaches for the outside or fails, until the rest gives a value. */
function firstRun(program: Program, trials: Trials): Tried | Solution {
  const { modules } = program.problem;
  for (;;) {
    const needs = modules.flatMap(({ values }, module) =>
      trials
        .unboundNames(module)
        .flatMap((name) => (Object.hasOwn(values, name) ? [] : [{ module, name }])),
    );
    if (needs.length) return { needs };
    const began = performance.now();
    const outcome = trials.run(new Map());
    if ('value' in outcome) {
      // A guess can make a loop endless.
      trials.limit = Math.ceil(20 + 5 * (performance.now() - began));
      return { draft: new Map(), value: outcome.value };
    }
    const { part, problem, isOutside } = outcome;
    if (part && part !== program.target && !trials.leftOut.has(part))
      trials.leftOut.set(part, problem);
    else if (isOutside)
      return {
        refusal: `That value needs ${problem}, which a trial must not use: it could repeat an effect, or give another result.`,
      };
    else return { refusal: `A trial of the code behind that value fails. ${problem}.` };
  }
}

/** What a statement that is left out was given cannot be changed, for its answer would change unseen. */
function editableParts(program: Program, { leftOut, all }: Trials): Part[] {
  const fixed = new Set(
    [...leftOut.keys()].flatMap((part) =>
      program.behind(
        [part],
        program.parts[part.module]!.filter(
          (each) => each.start <= part.start || each.kind === 'function',
        ),
      ),
    ),
  );
  const { modules } = program.problem;
  const fixedModules = new Set(
    [...fixed].flatMap(({ module, import: code, uses }) =>
      code
        ? (modules[module]!.imports[code.specifier] ?? [])
        : uses.includes('require')
          ? Object.values(modules[module]!.imports)
          : [],
    ),
  );
  for (const module of fixedModules)
    for (const next of Object.values(modules[module]!.imports)) fixedModules.add(next);
  return all
    .filter((part) => !fixed.has(part) && !fixedModules.has(part.module) && part.end > part.start)
    .sort((a, b) => a.module - b.module || b.start - a.start);
}

/** Mends the differences that are left, each by the first step that is found and brings the value nearer. */
function finish(
  ground: Ground,
  from: Tried,
  wanted: unknown,
  stepsLeft: number,
): Draft | undefined {
  const left = differences(from.value, wanted);
  if (!left[0]) return from.draft;
  if (!stepsLeft) return undefined;
  for (const next of stepsFor(ground, from, left[0])) {
    if (left[0].isOfShape || differences(next.value, wanted).length < left.length)
      return finish(ground, next, wanted, stepsLeft - 1);
  }
  return undefined;
}

const changesOf = (draft: Draft): Change[] =>
  [...draft]
    .map(([{ module, start, text: old }, text]) => {
      let [head, tail] = [0, 0];
      while (head < old.length && old[head] === text[head]) head++;
      while (
        tail < Math.min(old.length, text.length) - head &&
        old.at(-1 - tail) === text.at(-1 - tail)
      )
        tail++;
      // An editor cannot cut a surrogate pair in two.
      if (/[\uD800-\uDBFF]/.test(old[head - 1] ?? '')) head--;
      if (/[\uDC00-\uDFFF]/.test(old[old.length - tail] ?? '')) tail--;
      return {
        module,
        start: start + head,
        end: start + old.length - tail,
        text: text.slice(head, text.length - tail),
      };
    })
    .sort((a, b) => a.module - b.module || a.start - b.start);

const sizeOf = (changes: readonly Change[]): number =>
  changes.reduce((sum, { start, end, text }) => sum + 1000 + Math.max(end - start, text.length), 0);

export function solve(problem: Problem): Solution {
  let wanted: unknown;
  try {
    wanted = readLiteral(problem.wanted);
  } catch {
    return {
      refusal: "Write the wanted value as a JavaScript literal, such as 42, 'a text' or [1, 2].",
    };
  }
  const actual = readLiteral(problem.actual);
  const [difference] = differences(actual, wanted);
  if (!difference) return { refusal: 'That is its value already.' };
  const program = new Program(problem);
  const trials = new Trials(program);
  const first = firstRun(program, trials);
  if (!('draft' in first)) return first;
  if (differences(first.value, actual).length) {
    const refusal =
      'The code as it stands does not give that value, so no change to it can be verified. Evaluate the file, and try again.';
    return { refusal, isMismatch: true };
  }

  const offers = new Map<string, Change[]>();
  const began = performance.now();
  const isOutOfTime = (): boolean =>
    performance.now() - began > (offers.size ? ENOUGH_MS : SEARCH_MS);
  const ground = { program, trials, editable: editableParts(program, trials), isOutOfTime };
  for (const step of stepsFor(ground, first, difference)) {
    const draft = finish(ground, step, wanted, MAX_STEPS);
    if (draft) offers.set(JSON.stringify(changesOf(draft)), changesOf(draft));
  }
  if (!offers.size) {
    const [outside] = trials.leftOut.values();
    const part = outside ? ` A part of it comes from ${outside}, which a trial must not use.` : '';
    return {
      refusal: `No change to the literals behind that value was found to give it${isOutOfTime() ? ` in ${SEARCH_MS / 1000} s` : ''}.${part}`,
    };
  }
  const reruns = program.parts[0]!.filter(
    (part) => !trials.leftOut.has(part) && !part.import && part.whole.end > part.whole.start,
  );
  return {
    offers: [...offers.values()].sort((a, b) => sizeOf(a) - sizeOf(b)).slice(0, MAX_OFFERS),
    reruns: reruns.map(({ whole }) => whole),
    isCutShort: isOutOfTime(),
  };
}
