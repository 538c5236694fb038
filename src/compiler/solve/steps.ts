// Finds the single changes that mend one difference between a value and the wanted one.
import { keyText } from '../../protocol/literal';
import { differences, isContainer, shapeDistance, valueAt, type Difference } from './differences';
import { numberGuesses, switchingGuesses, textGuesses } from './guesses';
import {
  literalsIn,
  textOfValue,
  withMember,
  withoutMember,
  withValue,
  type Literal,
} from './literals';
import type { Part, Program } from './program';
import { TRIAL, type Draft, type Trials } from './trials';

export interface Ground {
  program: Program;
  trials: Trials;
  /** The parts that may be changed, the nearest to the value first. */
  editable: readonly Part[];
  isOutOfTime(): boolean;
}

/** A draft, and the value that it was seen to give. */
export interface Tried {
  draft: Draft;
  value: unknown;
}

interface Place {
  part: Part;
  text: string;
  literal: Literal;
}

function placesIn({ program, editable }: Ground, draft: Draft): Place[] {
  return editable.flatMap((part) => {
    const text = draft.get(part) ?? part.text;
    return literalsIn(part, text, program.problem.modules[part.module]!.dialect.language).map(
      (literal) => ({ part, text, literal }),
    );
  });
}

/** One run, with a call around each literal, tells which of them are evaluated at all. */
function evaluated({ trials }: Ground, draft: Draft, places: readonly Place[]): readonly Place[] {
  const idOf = ({ part, literal: { holder } }: Place): string =>
    `${part.module} ${part.start} ${holder.start} ${holder.end}`;
  const traced = new Map(draft);
  const wraps = [...new Map(places.map((place) => [idOf(place), place]))].flatMap(
    ([
      id,
      {
        part,
        text,
        literal: { holder },
      },
    ]) => [
      { part, text, at: holder.start, added: ` ${TRIAL}.hit('${id}',` },
      { part, text, at: holder.end, added: ')' },
    ],
  );
  for (const { part, text } of wraps) traced.set(part, text);
  for (const { part, at, added } of wraps.sort((a, b) => b.at - a.at)) {
    const text = traced.get(part)!;
    traced.set(part, text.slice(0, at) + added + text.slice(at));
  }
  const outcome = trials.run(traced);
  return 'hits' in outcome ? places.filter((place) => outcome.hits[idOf(place)]) : places;
}

function* reshapings({ text, literal }: Place, { old, wanted }: Difference): Generator<string> {
  const { kind, members } = literal;
  if (Array.isArray(old) && Array.isArray(wanted) && kind === 'array') {
    const differing = old.findIndex((each, index) => differences(each, wanted[index]).length);
    const at = Math.min(differing < 0 ? old.length : differing, members.length);
    if (wanted.length < old.length) {
      // After a filter or a sort, the element is elsewhere in the literal.
      for (const index of new Set([at, ...members.keys()]))
        if (members[index]) yield withoutMember(text, literal, index);
      return;
    }
    yield withMember(text, literal, at, textOfValue(wanted[at]));
    // Under `map`, a copy of a neighbour gives a member that the next steps can mend.
    const model = members[Math.min(at, members.length - 1)];
    if (model) yield withMember(text, literal, at, text.slice(model.start, model.end));
  } else if (isContainer(old) && isContainer(wanted) && !Array.isArray(old) && kind === 'object') {
    const surplus = members.findIndex(
      ({ key }) => key !== undefined && Object.hasOwn(old, key) && !Object.hasOwn(wanted, key),
    );
    const lacking = Object.keys(wanted).find((key) => !Object.hasOwn(old, key));
    if (surplus >= 0) yield withoutMember(text, literal, surplus);
    else if (lacking !== undefined)
      yield withMember(
        text,
        literal,
        members.length,
        `${keyText(lacking)}: ${textOfValue(wanted[lacking])}`,
      );
  }
}

export function* stepsFor(
  ground: Ground,
  { draft }: Tried,
  difference: Difference,
): Generator<Tried> {
  const { path, old, wanted, isOfShape } = difference;
  const all = placesIn(ground, draft);
  const constants = all.flatMap(({ literal }) =>
    literal.members.length ? literal.members.flatMap(({ key }) => key ?? []) : [literal.value],
  );
  // A literal that is the old value itself is the likeliest, and must not wait behind a long table.
  const isOld = ({ literal }: Place): number => Number(Object.is(literal.value, old));
  const open = new Set(evaluated(ground, draft, all).toSorted((a, b) => isOld(b) - isOld(a)));
  const isMended = (leaf: unknown): boolean =>
    isOfShape
      ? shapeDistance(leaf, wanted) < shapeDistance(old, wanted) &&
        Array.isArray(leaf) === Array.isArray(old)
      : !differences(leaf, wanted).length;

  function attempt({ part }: Place, text: string): Tried | undefined {
    if (ground.isOutOfTime()) return undefined;
    const changed = new Map(draft).set(part, text);
    const outcome = ground.trials.run(changed);
    return 'value' in outcome ? { draft: changed, value: outcome.value } : undefined;
  }

  function* solved(place: Place): Generator<string> {
    const { text, literal } = place;
    const { kind, value } = literal;
    if (isOfShape) return yield* reshapings(place, difference);
    const probe = (each: unknown): unknown =>
      valueAt(attempt(place, withValue(text, literal, each))?.value, path);
    const isSame =
      kind === 'primitive'
        ? Object.is(value, old)
        : kind !== 'piece' && isContainer(old) && Array.isArray(old) === (kind === 'array');
    if (isSame) yield withValue(text, literal, wanted);
    const guesses =
      typeof value === 'number'
        ? numberGuesses(value, old, wanted, probe)
        : typeof value === 'string'
          ? textGuesses(value, old, wanted, probe)
          : [];
    for (const guess of guesses) yield withValue(text, literal, guess);
  }

  const switched = ({ text, literal }: Place): string[] =>
    literal.kind === 'primitive'
      ? switchingGuesses(literal.value, constants).map((guess) => withValue(text, literal, guess))
      : [];

  for (const candidatesAt of [solved, switched]) {
    for (const place of open) {
      for (const text of candidatesAt(place)) {
        const tried = text !== place.text && attempt(place, text);
        if (!tried || !isMended(valueAt(tried.value, path))) continue;
        open.delete(place);
        yield tried;
        // Which way of changing a shape leads on shows only in the steps after it.
        if (!isOfShape) break;
      }
      if (ground.isOutOfTime()) return;
    }
  }
}
