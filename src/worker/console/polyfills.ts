// The plain cases of built-ins that change nothing, and that V8 refuses all the same, most on Node 20.
// Where one of these gives nothing, the built-in itself is called.
import { isObject, realm } from '../../runtime/realm';

export type StandIn = (receiver: unknown, ...args: unknown[]) => unknown;

function listOf(
  items: Iterable<unknown>,
  change?: (item: unknown, at: number) => unknown,
): unknown[] {
  const list = new realm.Array<unknown>();
  for (const item of items) list[list.length] = change ? change(item, list.length) : item;
  return list;
}

function indexed(items: ArrayLike<unknown>): unknown[] {
  const list: unknown[] = [];
  const length = Math.trunc(items.length);
  for (let at = 0; at < length; at++) list[at] = items[at];
  return list;
}

const changeOfCase =
  (first: string, last: string, shift: number): StandIn =>
  (text) => {
    if (typeof text !== 'string') return undefined;
    let changed = '';
    for (let at = 0; at < text.length; at++) {
      const letter = text[at]!;
      if (letter > '\x7f') return undefined;
      const moves = letter >= first && letter <= last;
      changed += moves ? String.fromCharCode(letter.charCodeAt(0) + shift) : letter;
    }
    return changed;
  };

/** What lies around the first `most` places of a separator. */
function partsOf(text: unknown, separator: unknown, most = Infinity): string[] | undefined {
  if (typeof text !== 'string' || typeof separator !== 'string' || !separator) return undefined;
  const parts: string[] = [];
  let from = 0;
  for (let at; parts.length < most && (at = text.indexOf(separator, from)) >= 0;) {
    parts[parts.length] = text.slice(from, at);
    from = at + separator.length;
  }
  parts[parts.length] = text.slice(from);
  return parts;
}

const replacing =
  (most: number): StandIn =>
  (text, pattern, by) =>
    typeof by === 'string' && !by.includes('$')
      ? partsOf(text, pattern, most)?.join(by)
      : undefined;

export const POLYFILLS: Record<string, StandIn> = {
  toUpperCase: changeOfCase('a', 'z', -32),
  toLowerCase: changeOfCase('A', 'Z', 32),
  replace: replacing(1),
  replaceAll: replacing(Infinity),
  split(text, separator, limit) {
    if (typeof text !== 'string' || limit !== undefined) return undefined;
    const parts = separator === '' ? indexed(text) : partsOf(text, separator);
    return parts && listOf(parts);
  },
  from(receiver, source, change, ...more) {
    const mayChange = change === undefined || typeof change === 'function';
    if (receiver !== realm.Array || !mayChange || more.length) return undefined;
    const items = source as ArrayLike<unknown> & Partial<Iterable<unknown>>;
    const all = items[Symbol.iterator] ? (items as Iterable<unknown>) : indexed(items);
    return listOf(all, change as Parameters<typeof listOf>[1]);
  },
  of: (receiver, ...items) => (receiver === realm.Array ? listOf(items) : undefined),
  fromEntries(_, entries) {
    const made = new realm.Object() as Record<string, unknown>;
    for (const entry of entries as Iterable<[string, unknown]>) {
      if (!isObject(entry) || entry[0] === '__proto__') return undefined;
      made[entry[0]] = entry[1];
    }
    return made;
  },
};
