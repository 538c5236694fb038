// Answers the questions about the inside of a value that need no scope.
import { cut } from '../../protocol/cut';
import { COPY_LENGTH } from '../../protocol/limits';
import { textTest } from '../../protocol/patterns';
import type { Matches, Member, Search, ValueOperations, ValuePath } from '../../protocol/values';
import type { ValueText } from '../../protocol/worker-messages';
import { errorText } from '../errors/error-report';
import { definitionOf } from '../inspect/definitions';
import { pictureKindOf } from '../inspect/picture-kinds';
import { follow, GONE } from '../inspect/roots';
import { search, searchableText } from '../inspect/search';
import { typeOf } from '../inspect/slots';
import { childrenOf, describe, memberOf, runGetter } from '../inspect/tree';
import { isObject } from '../realm';
import { Past } from '../record/objects/past';
import { beginQuestion } from '../record/objects/replay';
import { Refusal } from '../refusal';
import { hasChanged } from '../run/results';
import { ownNames } from '../scopes/names';
import type { Scope } from '../scopes/scope';
import { siteById } from '../sites';
import { jsonOf } from '../values/json';
import { looking } from '../values/lens';
import { literalText } from '../values/literal';
import { fullText, wholeText } from '../values/preview';
import { pictureOf, settled } from '../pictures/picture';
import { csvOf, rowsOf } from '../pictures/table';

const MAX_MATCHES = 200;

/** For what reads all of a value by itself. */
function rebuilt(value: unknown): unknown {
  const lens = looking.through;
  looking.through = undefined;
  return lens instanceof Past ? lens.rebuild([value], { most: Infinity }).values[0] : value;
}

const valueAt = (path: ValuePath): unknown => rebuilt(follow(path).slot.value);

function describeIfThere(path: ValuePath): Member | undefined {
  try {
    const site = 'site' in path.root && !path.steps.length && siteById(path.root.site);
    return { ...describe(path), ...(site && hasChanged(site) && { hasChanged: true }) };
  } catch {
    // It is gone, or is an import that is only a type.
    return undefined;
  }
}

export const describeScope = (file: string, scope: Scope | undefined): Member[] =>
  ownNames(scope).flatMap((name) => {
    const member = describeIfThere({ root: { file, name }, steps: [] });
    return member ? [{ ...member, name }] : [];
  });

function searchIn({ path, text, by }: { path: ValuePath } & Search): Matches {
  const test = textTest(text);
  const matches = (name: string | number, value: unknown, isGetter: boolean): boolean => {
    if (!text) return true;
    if (by === 'type') return test(isGetter ? 'getter' : typeOf(value));
    if (by !== 'value' && typeof name === 'string' && test(name)) return true;
    const shown = by === 'name' || isGetter ? undefined : searchableText(value);
    return shown !== undefined && test(shown);
  };
  const found = follow(path);
  const { hits, stopped } = search(rebuilt(found.slot.value), matches, MAX_MATCHES);
  const described = hits.map(({ slots, label }) => {
    const parts = [found.access, ...slots.map(({ access }) => access)];
    const member = memberOf(slots.at(-1)!, parts.includes(undefined) ? undefined : parts.join(''));
    return { ...member, label, steps: [...path.steps, ...slots.map(({ step }) => step)] };
  });
  return { matches: described, stopped };
}

export const insideValues = {
  describe: ({ paths }) => paths.map(describeIfThere),
  children: ({ path }) => childrenOf(path),
  runGetter: ({ path }) => runGetter(path),
  search: searchIn,
  literal: ({ path, isPlain }) => literalText(valueAt(path), isPlain),

  text({ path, format }) {
    const site = 'site' in path.root && !path.steps.length ? siteById(path.root.site) : undefined;
    if (format === 'record') return site?.record ?? site?.text ?? refuse(GONE);
    if (format === 'text' && site?.kind === 'log') return site.text?.trimEnd() ?? '';
    if (format === 'json') return jsonOf(valueAt(path));
    const { value } = follow(path).slot;
    if (format === 'hover') return fullText(value);
    return typeof value === 'string'
      ? cut(value, COPY_LENGTH)
      : wholeText(value, format === 'full');
  },

  definition({ path }) {
    const value = valueAt(path);
    if (typeof value !== 'function')
      return refuse('Only a function or a class has a definition to go to.');
    return (
      definitionOf(value) ??
      refuse('That function is part of Node or of the language, and has no file to open.')
    );
  },

  picture: ({ path, file }) => pictureOf(settled(valueAt(path)), file),
  rows: ({ path, ...query }) => rowsOf(settled(valueAt(path)), query),
  csv: ({ path, ...query }) => csvOf(settled(valueAt(path)), query),
} satisfies Partial<ValueOperations>;

export function refuse(message: string): never {
  throw new Refusal(message);
}

export function detailOf(id: number): ValueText | undefined {
  const site = siteById(id);
  if (!site || site.isRetired) return undefined;
  const { kind, value, record, text = '' } = site;
  const traits = {
    picture: pictureKindOf(value),
    isFunction: typeof value === 'function',
    isObject: isObject(value),
  };
  if (kind !== 'value') return { text: text.trimEnd(), age: 'recorded', ...traits };
  if (!isObject(value)) return { text: fullText(value), age: 'recorded', ...traits };
  // A probe's object may have changed many times since; its hits are what it was.
  if (record === undefined) return { text, age: 'recorded', ...traits };
  return { text: fullText(value), age: hasChanged(site) ? 'changed' : 'current', ...traits };
}

export function answerOf(perform: () => unknown): { output: unknown } | { refusal: string } {
  beginQuestion();
  try {
    return { output: perform() };
  } catch (error) {
    return { refusal: error instanceof Refusal ? error.message : errorText(error) };
  } finally {
    looking.through = undefined;
  }
}
