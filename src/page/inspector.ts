// What a page can see of a value without an inspector. A promise's state and private fields are not among that.
import type { Inspector } from '../runtime/host';
import { proxyParts } from './proxies';
import { inherits, types } from './types';

const ESCAPES: Record<string, string> = {
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\b': 'b',
  '\f': 'f',
  '\v': 'v',
};

/** As Node quotes it. */
function quote(text: string): string {
  const mark =
    ["'", '"', '`'].find(
      (each) => !text.includes(each) && (each !== '`' || !text.includes('${')),
    ) ?? "'";
  // oxlint-disable-next-line no-control-regex
  const escaped = text.replace(/[\\\x00-\x1f\x7f-\x9f]/g, (character) => {
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
    return `\\${character === '\\' ? character : (ESCAPES[character] ?? `x${code}`)}`;
  });
  return mark + escaped.replaceAll(mark, `\\${mark}`) + mark;
}

/** The kinds that the runtime's printer leaves to its host. */
function sealedText(value: unknown): string | undefined {
  if (proxyParts(value)?.target === null) return '<Revoked Proxy>';
  if (types.isPromise(value)) return 'Promise { <state unknown> }';
  if (types.isMapIterator(value)) return '[Map Iterator] { <items unknown> }';
  if (types.isSetIterator(value)) return '[Set Iterator] { <items unknown> }';
  for (const type of [ArrayBuffer, DataView])
    if ((type === DataView ? types.isDataView : types.isArrayBuffer)(value))
      return `${type.name} { byteLength: ${Reflect.get(type.prototype, 'byteLength', value)} }`;
  const box =
    types.isBoxedPrimitive(value) &&
    [Number, String, Boolean, Symbol, BigInt].find(({ name }) => inherits(value, name));
  return box
    ? `[${box.name}: ${inspect(Reflect.apply(box.prototype.valueOf, value, []))}]`
    : undefined;
}

/** The runtime's printer, once that has loaded. */
export const printer = { print: (value: unknown): string => typeof value };

const inspect = (value: unknown): string =>
  typeof value === 'string' ? quote(value) : (sealedText(value) ?? printer.print(value));

/** Svelte's trap starts by looking in the Map that has its state, and is stopped there. */
function svelteSources(trap: object): unknown {
  const { get } = Map.prototype;
  const key = Symbol();
  let found: unknown;
  Map.prototype.get = function (this: Map<unknown, unknown>) {
    // oxlint-disable-next-line no-this-alias
    found = this;
    throw key;
  };
  try {
    Reflect.apply(trap as () => unknown, undefined, [Object.create(null), key]);
  } catch {
    // It has been stopped.
  } finally {
    Map.prototype.get = get;
  }
  return found;
}

export const inspector: Inspector = {
  types,
  inspect,
  // oxlint-disable-next-line no-control-regex
  withoutColours: (text) => text.replace(/\x1b\[[\d;]*m/g, ''),
  internalSlots(value, names) {
    const parts = proxyParts(value);
    return parts && names.map((name) => (name === '[[Target]]' ? parts.target : parts.handler));
  },
  privateFields: () => [],
  closureVariable: (closure, name) => (name === 'sources' ? svelteSources(closure) : undefined),
  functionPosition: () => undefined,
  runPurely: () => undefined,
};
