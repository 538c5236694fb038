// Tells a value's kind without running its code: by its classes' names, and then by a built-in's own check.
import type { Types } from '../runtime/host';
import { proxyParts } from './proxies';

const { getOwnPropertyDescriptor, getPrototypeOf, apply } = Reflect;
const typedArray = getPrototypeOf(Uint8Array.prototype)!;

const isPlainly = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !proxyParts(value);

const ownData = (holder: unknown, key: PropertyKey): unknown =>
  Object(holder) === holder && !proxyParts(holder)
    ? getOwnPropertyDescriptor(holder as object, key)?.value
    : undefined;

/** By name, since a frame's built-ins are not this window's. */
export function inherits(value: unknown, name: string): boolean {
  if (!isPlainly(value)) return false;
  for (let link = getPrototypeOf(value); isPlainly(link); link = getPrototypeOf(link))
    if (
      ownData(link, Symbol.toStringTag) === name ||
      ownData(ownData(link, 'constructor'), 'name') === name
    )
      return true;
  return false;
}

/** Only a value of its kind can be given to a built-in's own method. */
function branded(
  type: { name: string; prototype: object },
  key: string,
): (value: unknown) => boolean {
  const { get, value: method } = getOwnPropertyDescriptor(type.prototype, key)!;
  return (value) => {
    try {
      return (
        inherits(value, type.name) && (apply((get ?? method) as () => unknown, value, []), true)
      );
    } catch {
      return false;
    }
  };
}

const named =
  (name: string) =>
  (value: unknown): boolean =>
    inherits(value, name);

const typedArrayName = (value: unknown): unknown =>
  ArrayBuffer.isView(value) ? Reflect.get(typedArray, Symbol.toStringTag, value) : undefined;

const isArrayBuffer = branded(ArrayBuffer, 'byteLength');
const boxes = [Number, String, Boolean, Symbol, BigInt].map((type) => branded(type, 'valueOf'));

export const types = {
  isProxy: (value: unknown) => !!proxyParts(value),
  isMap: branded(Map, 'size'),
  isSet: branded(Set, 'size'),
  isWeakMap: branded(WeakMap, 'has'),
  isWeakSet: branded(WeakSet, 'has'),
  isDate: branded(Date, 'getTime'),
  isRegExp: branded(RegExp, 'source'),
  isPromise: named('Promise'),
  isNativeError: named('Error'),
  isMapIterator: named('Map Iterator'),
  isSetIterator: named('Set Iterator'),
  isGeneratorObject: named('Generator'),
  isBoxedPrimitive: (value: unknown) => boxes.some((is) => is(value)),
  isArrayBuffer,
  isAnyArrayBuffer: isArrayBuffer,
  isArrayBufferView: ArrayBuffer.isView,
  isTypedArray: (value: unknown) => !!typedArrayName(value),
  isUint8Array: (value: unknown) => typedArrayName(value) === 'Uint8Array',
  isDataView: (value: unknown) => ArrayBuffer.isView(value) && !typedArrayName(value),
  isExternal: () => false,
  isArgumentsObject: () => false,
  isModuleNamespaceObject: (value: unknown) =>
    isPlainly(value) && !getPrototypeOf(value) && ownData(value, Symbol.toStringTag) === 'Module',
} satisfies Record<keyof Types, (value: unknown) => boolean> as unknown as Types;
