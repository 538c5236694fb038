// `#fields` in previews. Only an editor asks for them, since Node prints none.
import { privateFields, types } from '../inspection';
import type { Lens } from './lens';
import { dataOf, mayHavePrivates } from './members';

/** The inspector copies each string that an object holds, however long, at each look. */
const LONGEST_STRING = 100_000;

export const privates = { areShown: false };

const bulky = new WeakSet<object>();

const isLong = (value: unknown): boolean =>
  typeof value === 'string' && value.length > LONGEST_STRING;

/** Nothing where a look costs too much for a preview. The Values view still lists them. */
export function privateFieldsOf(
  value: object,
  lens: Lens | undefined,
): { name: string; value: unknown; isUnsure?: boolean }[] | undefined {
  if (typeof value === 'function' || !mayHavePrivates(value)) return [];
  const isList = Array.isArray(value) || types.isTypedArray(value);
  const holdsLong = !isList && Object.keys(value).some((key) => isLong(dataOf(value, key)));
  if (bulky.has(value) || holdsLong) return undefined;
  const fields =
    lens?.privates(value) ?? privateFields(value).map(([name, own]) => ({ name, value: own }));
  if (!fields.some((field) => isLong(field.value))) return fields;
  bulky.add(value);
  return undefined;
}
