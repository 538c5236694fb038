// What a module offers to its importers, whichever kind of module it is.
import { adopt, isObject } from '../../runtime/realm';
import { ABSENT, type Binding } from '../../runtime/scopes/binding';
import { namespaces } from '../../runtime/values/members';

/** A binding, or a way to read something that is none. */
export type Exported = Binding | (() => unknown);

export interface Exporter {
  /** `visited` breaks cycles of `export *`. */
  find(name: string, visited?: Set<Exporter>): Exported | undefined;
  names(visited?: Set<Exporter>): string[];
  namespace(): object;
}

export const valueOf = (exported: Exported): unknown =>
  typeof exported === 'function' ? exported() : exported.current();

const CUSTOM = Symbol.for('nodejs.util.inspect.custom');

/** Node prints a namespace by this name. Given as a key, it is safe from the bundler's renaming. */
const { Module } = { Module: class {} };

export function createNamespace(): object {
  // An object made with no prototype would be a slow dictionary from the start.
  const namespace = Object.setPrototypeOf({}, null) as object;
  namespaces.add(namespace);
  Object.defineProperty(namespace, Symbol.toStringTag, { value: 'Module' });
  // Node would print each export as `[Getter]`.
  const plain = (): object =>
    Object.assign(Object.setPrototypeOf(new Module(), null) as object, namespace);
  return Object.defineProperty(namespace, CUSTOM, { value: adopt(plain) });
}

export function fillNamespace(
  namespace: object,
  names: readonly string[],
  read: (name: string) => () => unknown,
): object {
  for (const name of names.toSorted()) {
    if (Object.hasOwn(namespace, name)) continue;
    Reflect.defineProperty(namespace, name, { get: adopt(read(name)), enumerable: true });
  }
  return namespace;
}

/**
 * CommonJS, JSON or a stand-in. `unwrapsDefault` takes `exports.default` of a compiled module as
 * its default export, as TypeScript and bundlers do and Node does not.
 */
export function objectExporter(exportsOf: () => unknown, unwrapsDefault: boolean): Exporter {
  const member = (name: string): unknown => (exportsOf() as Record<string, unknown> | null)?.[name];
  const read = (name: string) => (): unknown => {
    if (name !== 'default') return member(name);
    return unwrapsDefault && member('__esModule') ? member(name) : exportsOf();
  };
  const names = (): string[] => {
    const exports = exportsOf();
    return [...new Set(['default', ...(isObject(exports) ? Object.keys(exports) : [])])];
  };
  let namespace: object | undefined;
  return {
    // Through `export *`, only what is there now can be told from another module's names.
    find: (name, visited) => (!visited || names().includes(name) ? read(name) : undefined),
    names,
    namespace: () => fillNamespace((namespace ??= createNamespace()), names(), read),
  };
}

/** A module that Node imported. */
export function nativeExporter(namespace: Record<string, unknown>, isLenient: boolean): Exporter {
  const inner = 'default' in namespace ? namespace.default : ABSENT;
  const isCompiled = isObject(inner) && Reflect.getOwnPropertyDescriptor(inner, '__esModule');
  if (isLenient && isCompiled) return objectExporter(() => inner, true);
  return {
    find(name, visited) {
      if (name in namespace) return () => namespace[name];
      // Node guesses the names of a CommonJS module from its text, and misses many.
      const isMissed = !visited && isObject(inner) && name in inner;
      return isMissed ? () => Reflect.get(inner, name) : undefined;
    },
    names: () => Object.keys(namespace),
    namespace: () => namespace,
  };
}
