// The imports of evaluated code. Only a dev server that builds a module on request can give any.
import type { ImportCode } from '../../protocol/code';
import type { Linked } from '../../protocol/served';
import { programError, realm } from '../realm';
import type { Scope } from '../scopes/scope';
import { Variable } from './variables';

type Namespace = Linked['imports'][string];

function namespaceOf(specifier: string, linked: Linked | undefined): Namespace {
  if (linked && Object.hasOwn(linked.imports, specifier)) return linked.imports[specifier]!;
  const message = `Only its bundler can bring ${specifier} into this module. Import and use it in the file, and save.`;
  throw programError(realm.Error, message, namespaceOf);
}

/** CommonJS may come as one default export. */
export function required(specifier: string, linked: Linked | undefined): Namespace {
  const namespace = namespaceOf(specifier, linked);
  return { ...(realm.Object(namespace.default) as object), ...namespace };
}

/** A name that the module has already stays as it is. */
export function bindImport(
  { specifier, names }: ImportCode,
  scope: Scope,
  linked: Linked | undefined,
): void {
  const wanted = names.filter(([local]) => !(scope.binding(local) instanceof Variable));
  if (names.length && !wanted.length) return;
  const namespace = namespaceOf(specifier, linked);
  for (const [local, name] of wanted) {
    const read = (): unknown =>
      name === '*'
        ? namespace
        : (name in namespace ? namespace : required(specifier, linked))[name];
    scope.binding(local).link({ read, probe: read });
  }
}
