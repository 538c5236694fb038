// The objects that `import * as` gives, and that `require` gives for a module with `export`.
import { adopt } from '../../runtime/realm';
import { namespaces } from '../../runtime/values/members';
import { exoticObjects } from '../host/exotic';

type Reader = (name: string) => () => unknown;

const CUSTOM = Symbol.for('nodejs.util.inspect.custom');

/** Node prints a namespace by this name. Given as a key, it is safe from the bundler's renaming. */
const { Module } = { Module: class {} };

const UNINITIALISED = { [CUSTOM]: () => '<uninitialized>' };

/** Node would print each export as `[Getter]`. */
function printable(namespace: object, names: readonly string[]): object {
  const copy = Object.setPrototypeOf(new Module(), null) as Record<string, unknown>;
  for (const name of names) {
    try {
      copy[name] = Reflect.get(namespace, name);
    } catch {
      copy[name] = UNINITIALISED;
    }
  }
  return copy;
}

/** An object with getters, as compiled CommonJS has. */
export function createNamespace(): object {
  // An object made with no prototype would be a slow dictionary from the start.
  const namespace = Object.setPrototypeOf({}, null) as object;
  namespaces.add(namespace);
  Object.defineProperty(namespace, Symbol.toStringTag, { value: 'Module' });
  const print = (): object => printable(namespace, Object.keys(namespace));
  return Object.defineProperty(namespace, CUSTOM, { value: adopt(print) });
}

export function fillNamespace(namespace: object, names: readonly string[], read: Reader): object {
  for (const name of names.toSorted()) {
    if (Object.hasOwn(namespace, name)) continue;
    Reflect.defineProperty(namespace, name, { get: adopt(read(name)), enumerable: true });
  }
  return namespace;
}

/**
 * An ES module's own, whose exports look like data and are live. A proxy may claim to be closed only
 * once its target is, so that waits until somebody asks: until then, evaluated code can add exports.
 */
export class ModuleNamespace implements ProxyHandler<object> {
  readonly object: object;
  private readers = new Map<string | symbol, () => unknown>();
  private readonly target: object;

  constructor() {
    const print = (): object => printable(this.object, [...this.readers.keys()] as string[]);
    this.target = Object.create({ [CUSTOM]: adopt(print) }) as object;
    Object.defineProperty(this.target, Symbol.toStringTag, { value: 'Module' });
    this.object = new Proxy(this.target, this);
    namespaces.add(this.object);
    exoticObjects.add(this.object);
  }

  fill(names: readonly string[], read: Reader): void {
    if (!Reflect.isExtensible(this.target)) return;
    const all = new Set([...names, ...Object.getOwnPropertyNames(this.target)]);
    this.readers = new Map(
      [...all].sort().map((name) => [name, this.readers.get(name) ?? read(name)]),
    );
  }

  get(_: object, key: string | symbol): unknown {
    return key === Symbol.toStringTag ? 'Module' : this.readers.get(key)?.();
  }

  has(_: object, key: string | symbol): boolean {
    return key === Symbol.toStringTag || this.readers.has(key);
  }

  ownKeys(): (string | symbol)[] {
    return [...this.readers.keys(), Symbol.toStringTag];
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    const read = this.readers.get(key);
    if (read) this.mirror(key, read());
    return Reflect.getOwnPropertyDescriptor(target, key);
  }

  defineProperty(target: object, key: string | symbol, wanted: PropertyDescriptor): boolean {
    const present = this.getOwnPropertyDescriptor(target, key);
    const fields = Object.keys(wanted) as (keyof PropertyDescriptor)[];
    return (
      !!present && fields.every((each) => each in present && Object.is(present[each], wanted[each]))
    );
  }

  set(): boolean {
    return false;
  }

  deleteProperty(target: object, key: string | symbol): boolean {
    return !this.has(target, key);
  }

  getPrototypeOf(): null {
    return null;
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    return prototype === null;
  }

  isExtensible(target: object): boolean {
    return !this.preventExtensions(target);
  }

  preventExtensions(target: object): boolean {
    const values = printable(this.object, [...this.readers.keys()] as string[]);
    for (const key of this.readers.keys()) this.mirror(key, Reflect.get(values, key));
    Reflect.setPrototypeOf(target, null);
    return Reflect.preventExtensions(target);
  }

  private mirror(key: string | symbol, value: unknown): void {
    Reflect.defineProperty(this.target, key, { value, writable: true, enumerable: true });
  }
}
