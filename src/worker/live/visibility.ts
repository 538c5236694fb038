// Tells what live mode can see into from what it cannot.
import { types } from 'node:util';
import { closureKind, compiledText } from '../../runtime/function-text';
import { isObject, realm } from '../../runtime/realm';
import { dataOf, namespaces } from '../../runtime/values/members';
import { Buffer } from '../host/node';
import { isOutside } from '../packages/outside';

/** `fixed`: none of the program's state. `plain`: all its state can be read and written back. */
export type Visibility = 'fixed' | 'plain' | 'opaque';

const MAX_LENGTH = 2e7;

const PLAIN_CLASSES =
  /^(Object|Array|Function|Map|Set|Date|RegExp|(Eval|Range|Reference|Syntax|Type|URI|Aggregate)?Error|ArrayBuffer|DataView|\w+\d+(Clamped)?Array|Number|String|Boolean|Symbol|BigInt)$/;

let builtIns: Set<unknown> | undefined;

function builtInPrototypes(): Set<unknown> {
  const names = Object.getOwnPropertyNames(realm.global).filter((name) => PLAIN_CLASSES.test(name));
  const classes = [...names.map((name): unknown => Reflect.get(realm.global, name)), Buffer];
  const functions = realm.Function(
    'return [async () => {}, function* () {}, async function* () {}]',
  )() as object[];
  return new Set([
    ...classes.map((each) => isObject(each) && dataOf(each, 'prototype')),
    ...Array.from({ length: 3 }, (_, index) => Reflect.getPrototypeOf(functions[index]!)),
    Reflect.getPrototypeOf(realm.global.Uint8Array.prototype),
    // The object that a note of several names shows is made in Gloss's realm.
    Object.prototype,
  ]);
}

const plainPrototypes = new WeakMap<object, boolean>();

/** An instance of a class that is not the program's may keep state where it cannot be seen. */
function hasPlainInstances(prototype: object | null): boolean {
  if (!prototype || (builtIns ??= builtInPrototypes()).has(prototype)) return true;
  let isPlain = plainPrototypes.get(prototype);
  if (isPlain !== undefined) return isPlain;
  isPlain =
    !types.isProxy(prototype) &&
    Reflect.ownKeys(prototype).every((key) => {
      const { value, get } = Reflect.getOwnPropertyDescriptor(prototype, key) ?? {};
      const member: unknown = get ?? value;
      if (typeof member !== 'function') return key !== 'constructor';
      return key === 'constructor' ? closureKind(member) === 'closed' : !!closureKind(member);
    }) &&
    hasPlainInstances(Reflect.getPrototypeOf(prototype));
  plainPrototypes.set(prototype, isPlain);
  return isPlain;
}

function visibilityOfFunction(value: object): Visibility {
  const kind = closureKind(value);
  if (kind) return kind === 'open' ? 'opaque' : 'plain';
  // A bound function and a promise's `resolve` are native too, but hold something.
  return /^function [\w$ [\].]+\(\) \{ \[native code\] \}$/.test(compiledText(value))
    ? 'fixed'
    : 'opaque';
}

/** A function's `prototype` is no instance, whatever it inherits from. */
export function visibilityOf(value: object, isPrototype: boolean): Visibility {
  if (types.isProxy(value)) return namespaces.has(value) || isOutside(value) ? 'fixed' : 'opaque';
  const prototype = Reflect.getPrototypeOf(value);
  if ((builtIns ??= builtInPrototypes()).has(value) || namespaces.has(value) || isOutside(value))
    return 'fixed';
  if (typeof value === 'function') return visibilityOfFunction(value);
  if (Array.isArray(value) && value.length > MAX_LENGTH) return 'opaque';
  return isPrototype || hasPlainInstances(prototype) ? 'plain' : 'opaque';
}
