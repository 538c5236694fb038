// Data as JavaScript would write it.

export class NotData extends Error {}

const MAX_LENGTH = 1_000_000;
const MAX_DEPTH = 100;

export function quote(text: string, mark = "'"): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\(.)/g, (whole, next: string) => (next === '"' ? next : whole));
  const safe = escaped
    .replaceAll(mark, `\\${mark}`)
    .replace(/[\u2028\u2029]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`);
  return `${mark}${mark === '`' ? safe.replaceAll('${', '\\${') : safe}${mark}`;
}

export const keyText = (key: string): string =>
  key === '__proto__' ? `['${key}']` : /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key);

/** It runs no getter. `isReadable` must refuse a proxy, and whatever keeps its state out of its properties. */
export function literalOf(root: unknown, isReadable: (value: object) => boolean): string {
  let left = MAX_LENGTH;
  function write(value: unknown, depth: number): string {
    left -= typeof value === 'string' ? value.length + 4 : 4;
    if (left < 0 || depth > MAX_DEPTH) throw new NotData('is too large, or holds itself');
    if (typeof value === 'string') return quote(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'function' || typeof value === 'symbol')
      throw new NotData(`holds a ${typeof value}`);
    if (typeof value !== 'object' || value === null)
      return Object.is(value, -0) ? '-0' : String(value);
    if (!isReadable(value)) throw new NotData('holds an object that no literal can write');
    const member = (key: string | number): string => {
      const descriptor = Reflect.getOwnPropertyDescriptor(value, key);
      if (!descriptor || descriptor.get) throw new NotData('has a getter or a hole');
      return write(descriptor.value, depth + 1);
    };
    if (Array.isArray(value))
      return `[${Array.from({ length: Math.min(value.length, MAX_LENGTH) }, (_, at) => member(at)).join(', ')}]`;
    const entries = Object.keys(value).map((key) => `${keyText(key)}: ${member(key)}`);
    return entries.length ? `{ ${entries.join(', ')} }` : '{}';
  }
  return write(root, 0);
}

/** Tests from `util.types` for the objects whose properties do not tell what they are. */
export const OPAQUE_KINDS = [
  'isProxy',
  'isMap',
  'isSet',
  'isDate',
  'isRegExp',
  'isPromise',
  'isNativeError',
  'isWeakMap',
  'isWeakSet',
  'isAnyArrayBuffer',
  'isArrayBufferView',
  'isBoxedPrimitive',
  'isGeneratorObject',
  'isModuleNamespaceObject',
] as const;
