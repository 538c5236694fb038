// What a module offers to its importers, whichever kind of module it is.
import { types } from 'node:util';
import { isObject } from '../../runtime/realm';
import { ABSENT, withoutGetter, type Binding } from '../../runtime/scopes/binding';
import { createNamespace, fillNamespace } from './namespaces';

/** A binding, or a way to read something that is none. */
export type Exported = Binding | (() => unknown);

/** Where a search for a name has been. */
export interface Search {
  /** It has come by `export *`, through which only what is there now can be told from others' names. */
  isThroughStar: boolean;
  /** The names that each module has been asked for, to break cycles. */
  asked: Map<Exporter, Set<string>>;
}

export interface Exporter {
  find(name: string, search?: Search): Exported | undefined;
  /** `visited` breaks cycles of `export *`. */
  names(visited?: Set<Exporter>): string[];
  namespace(isOnlyRead?: boolean): object;
  /** The whole of `module.exports`, if it is CommonJS. */
  whole?(): unknown;
}

/** How an importer takes CommonJS. */
export interface Interop {
  /** `exports.default` of a compiled module is its default export, as for TypeScript and bundlers. */
  unwrapsDefault: boolean;
  /** Names are read at each use, as in what TypeScript compiles to CommonJS. Node copies them once. */
  isLive: boolean;
}

/** A name that two `export *` give, for different things. */
export const AMBIGUOUS: Exported = () => undefined;

export const valueOf = (exported: Exported): unknown =>
  typeof exported === 'function' ? exported() : exported.current();

/** Whether two ways have led to one export. */
export function isSameExport(a: Exported, b: Exported): boolean {
  if (a === b) return true;
  if ([a, b].every((each) => typeof each === 'object' && !each.isImport)) return false;
  try {
    return Object.is(valueOf(a), valueOf(b));
  } catch {
    // A cycle has not reached it yet.
    return true;
  }
}

/** The data among some exports, as it is now. */
export function snapshotOf(exports: unknown): Map<string, unknown> {
  const isPlain = isObject(exports) && !types.isProxy(exports) && !Array.isArray(exports);
  const members = isPlain ? Object.entries(Object.getOwnPropertyDescriptors(exports)) : [];
  return new Map(members.flatMap(([name, each]) => ('value' in each ? [[name, each.value]] : [])));
}

/** CommonJS, JSON or a stand-in. What is in the snapshot, if there is one, is read from there. */
export function objectExporter(
  exportsOf: () => unknown,
  unwrapsDefault: boolean,
  snapshot?: () => Map<string, unknown> | undefined,
): Exporter {
  const member = (name: string): unknown => {
    const copied = snapshot?.();
    if (copied?.has(name)) return copied.get(name);
    return (exportsOf() as Record<string, unknown> | null)?.[name];
  };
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
    find: (name, search) =>
      !search?.isThroughStar || names().includes(name) ? read(name) : undefined,
    whole: exportsOf,
    names,
    namespace: () => fillNamespace((namespace ??= createNamespace()), names(), read),
  };
}

/** A module that Node imported. `isCommonJs`: its default export is its `module.exports`. */
export function nativeExporter(
  namespace: Record<string, unknown>,
  { unwrapsDefault, isLive }: Interop,
  isCommonJs: (exports: unknown) => boolean,
): Exporter {
  const inner = 'default' in namespace ? namespace.default : ABSENT;
  const isCompiled = isObject(inner) && Reflect.getOwnPropertyDescriptor(inner, '__esModule');
  if (unwrapsDefault && isCompiled) {
    const snapshot = isLive ? undefined : snapshotOf(inner);
    return objectExporter(
      () => inner,
      true,
      () => snapshot,
    );
  }
  const isLiveObject = isLive && isObject(inner) && isCommonJs(inner);
  return {
    ...(isLiveObject && { whole: () => inner }),
    find(name, search) {
      if (isLiveObject && name !== 'default' && name in inner) {
        const read = (): unknown => Reflect.get(inner, name);
        const isData =
          !types.isProxy(inner) && 'value' in (Reflect.getOwnPropertyDescriptor(inner, name) ?? {});
        return isData ? withoutGetter(read) : read;
      }
      if (name in namespace) return withoutGetter(() => namespace[name]);
      // Node guesses the names of a CommonJS module from its text, and misses many.
      const isMissed = !search?.isThroughStar && isObject(inner) && name in inner;
      return isMissed ? () => Reflect.get(inner, name) : undefined;
    },
    names: () => Object.keys(namespace),
    namespace: () => namespace,
  };
}
