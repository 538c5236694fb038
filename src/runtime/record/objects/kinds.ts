// What has to be kept of an object depends on its class, so each class is examined once.
import { SIGIL } from '../../../protocol/marks';
import { closureKind, compiledText } from '../../function-text';
import { hooks } from '../../hooks';
import { types } from '../../inspection';
import { hasCustomView } from '../../values/custom-text';
import { isDomNode } from '../../values/markup-text';
import {
  chainOf,
  dataOf,
  isNodePrototype,
  mayHavePrivates,
  namespaces,
} from '../../values/members';

/**
 * `sealed`: only its preview tells what it holds, as with a URL or a DOM node.
 * `hidden`: nothing tells, as with a WeakMap or an iterator.
 */
export type Kind =
  | 'object'
  | 'function'
  | 'error'
  | 'regexp'
  | 'array'
  | 'bytes'
  | 'map'
  | 'set'
  | 'date'
  | 'sealed'
  | 'hidden';

export interface Class {
  kind: Kind;
  /** A package's or the platform's, whose own code may change an instance at any time. */
  isForeign: boolean;
}

/** A bundler may have escaped the name. */
const RECORDED = new RegExp(`(?:${SIGIL}|\\\\u00ba){2}call\\b`, 'i');
const NATIVE = /^function ([\w$]+)\(\) \{\s*\[native code\]\s*\}$/;

export const isRecordedText = (text: string): boolean => RECORDED.test(text);

/** None for a bound function, whose text is native too. */
export const nativeNameIn = (text: string): string | undefined =>
  text.length < 120 ? NATIVE.exec(text)?.[1] : undefined;

function kindOfInstance(value: object, constructor: unknown): Kind {
  if (types.isTypedArray(value)) return 'bytes';
  if (types.isMap(value)) return 'map';
  if (types.isSet(value)) return 'set';
  if (types.isDate(value)) return 'date';
  if (types.isRegExp(value)) return 'regexp';
  if (types.isNativeError(value)) return 'error';
  const { isWeakMap, isWeakSet, isPromise, isAnyArrayBuffer, isDataView, isBoxedPrimitive } = types;
  const isIterator = nativeNameIn(textOf(dataOf(value, 'next'))) === 'next';
  if (isIterator || [isWeakMap, isWeakSet, isPromise].some((is) => is(value))) return 'hidden';
  if (isDomNode(value) || [isAnyArrayBuffer, isDataView, isBoxedPrimitive].some((is) => is(value)))
    return 'sealed';
  if (hooks.isBuiltIn?.(constructor)) return 'sealed';
  const keepsElsewhere = (): boolean =>
    isNodePrototype(Reflect.getPrototypeOf(value)) ||
    mayHavePrivates(value) ||
    !Reflect.ownKeys(value).length;
  return hasCustomView(value) && keepsElsewhere() ? 'sealed' : 'object';
}

const textOf = (value: unknown): string => (typeof value === 'function' ? compiledText(value) : '');

const plain = (kind: Kind): Class => ({ kind, isForeign: false });
const [OBJECT, ARRAY, FUNCTION] = [plain('object'), plain('array'), plain('function')];
const NAMESPACE = plain('hidden');
const classes = new WeakMap<object, Class>();

function examine(value: object): Class {
  const constructor = dataOf(Reflect.getPrototypeOf(value)!, 'constructor');
  const text = textOf(constructor);
  const native = nativeNameIn(text);
  if (native === 'Object' && chainOf(value).length === 2) return OBJECT;
  const kind = kindOfInstance(value, constructor);
  const isOwn = !text || isRecordedText(text) || !!closureKind(constructor);
  return { kind, isForeign: kind === 'sealed' || (!native && !isOwn) };
}

/** Of an object that is no proxy. */
export function classOf(value: object): Class {
  if (Array.isArray(value)) return ARRAY;
  if (typeof value === 'function') return FUNCTION;
  const prototype = Reflect.getPrototypeOf(value);
  if (!prototype) return isNamespace(value) ? NAMESPACE : OBJECT;
  let known = classes.get(prototype);
  if (known) return known;
  known = examine(value);
  // A subclass's prototype has its base for a prototype, and is no instance of that.
  if (!Object.hasOwn(value, 'constructor')) classes.set(prototype, known);
  return known;
}

export const isNamespace = (value: object): boolean =>
  namespaces.has(value) || types.isModuleNamespaceObject(value);
