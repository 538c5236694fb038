// Ties the names of one import statement to the module that it names.
import type { ImportCode } from '../../protocol/code';
import { programError, realm } from '../../runtime/realm';
import { ABSENT, withoutGetter, type Source } from '../../runtime/scopes/binding';
import type { Package } from '../packages/registry';
import { declaredEnum } from './declared-enums';
import { linking } from './export-table';
import { AMBIGUOUS, objectExporter, valueOf, type Exported, type Exporter } from './exports';
import type { Unit } from './unit';

const missingExport = (specifier: string, name: string): Error =>
  programError(
    realm.SyntaxError,
    `The requested module '${specifier}' does not provide an export named '${name}'`,
    missingExport,
  );

/** As Node does before a module runs. */
export function checkExport(exporter: Exporter | undefined, specifier: string, name: string): void {
  const found = exporter?.find(name);
  if (!found) throw missingExport(specifier, name);
  if (found !== AMBIGUOUS) return;
  const message = `The requested module '${specifier}' contains conflicting star exports for name '${name}'`;
  throw programError(realm.SyntaxError, message, checkExport);
}

export interface Linking {
  /** A name that is missing may be a type. */
  isLenient: boolean;
  isTypeScript: boolean;
  target: Unit | undefined;
  /** The target's generation once the import has loaded it. */
  generation?: number;
  /** The copy of a package that it has loaded instead. */
  package?: Package;
}

/** What an imported name leads to, other than a binding of a module. */
export type ImportOrigin = { specifier: string } & (
  { package: Package } | { unit: Unit; isBinding: boolean } | { isOther: true }
);

const origins = new WeakMap<Source, () => ImportOrigin>();

export const originOf = (source: Source): ImportOrigin | undefined => origins.get(source)?.();

/** What `import * as` gives. Without `esModuleInterop`, that is what `require` does. */
function wholeOf(from: Exporter, { takesWhole, isOnlyRead }: ImportCode): unknown {
  const whole = takesWhole && from.whole?.();
  return whole && (takesWhole === 'always' || typeof whole === 'function')
    ? whole
    : from.namespace(isOnlyRead);
}

/** Names are looked up when first read, as in a cycle the module may not have run yet. */
function sourceOf(
  exporter: () => Exporter | undefined,
  code: ImportCode,
  [local, name]: [string, string],
  options: Linking,
  importer: Unit,
): Source {
  const { specifier } = code;
  const { isLenient } = options;
  const binding = importer.scope.binding(local);
  let epoch = -1;
  let found: Exported | undefined;

  function find(): Exported | undefined {
    const from = exporter();
    const namespace = name === '*' && from && wholeOf(from, code);
    found = namespace ? withoutGetter(() => namespace) : from?.find(name);
    if (found === AMBIGUOUS) checkExport(from, specifier, name);
    if (found) epoch = linking.epoch;
    if (typeof found === 'object' && importer.state === 'running') importer.builtFrom.add(found);
    return found;
  }

  function isMissing(): boolean {
    const from = exporter();
    return !!from && options.target?.state !== 'running' && !from.names().includes(name);
  }

  function read(): unknown {
    const exported = epoch === linking.epoch ? found : find();
    if (typeof exported === 'object') exported.copyTo(binding);
    const value = exported && valueOf(exported);
    if (value !== undefined || typeof exported === 'object') return value;
    const declared =
      options.isTypeScript && isMissing() ? declaredEnum(importer.file, local) : ABSENT;
    if (declared !== ABSENT) return declared;
    if (exported) return undefined;
    if (exporter()) throw missingExport(specifier, name);
    throw programError(
      realm.ReferenceError,
      `Cannot access '${local}' before initialization`,
      read,
    );
  }

  const source: Source = {
    read,
    lookUp: find,
    file: options.target?.file,
    identity: () => `${options.target?.file ?? specifier} ${options.generation} ${name}`,
    // Decorator metadata asks `typeof` of types, and of classes that a cycle has not reached yet.
    probe() {
      const exported = find();
      const isReady = exported && (typeof exported === 'function' || exported.isBound);
      return isReady || !isLenient ? read() : undefined;
    },
  };
  origins.set(source, () => {
    const { target } = options;
    const home = options.package ?? target?.home;
    if (home) return { specifier, package: home };
    if (!target) return { specifier, isOther: true };
    const exported = name === '*' ? undefined : exporter()?.find(name);
    return { specifier, unit: target, isBinding: typeof exported === 'object' };
  });
  return source;
}

/** tsc drops an import of nothing but `const enum`s, so its module need have no code. */
export function enumsOf({ file }: Unit, { names }: ImportCode): Exporter | undefined {
  const entries = names.map(([local, name]) => [name, declaredEnum(file, local)] as const);
  if (!entries.length || entries.some(([, members]) => members === ABSENT)) return undefined;
  const { '*': whole, ...named } = Object.fromEntries(entries);
  return objectExporter(() => ({ __esModule: true, ...(whole as object), ...named }), true);
}

export function linkImport(
  unit: Unit,
  code: ImportCode,
  exporter: () => Exporter | undefined,
  options: Linking,
): void {
  for (const pair of code.names) {
    unit.scope.binding(pair[0]).link(sourceOf(exporter, code, pair, options, unit));
  }
  for (const [exported, name] of code.exports) unit.exports.set(exported, { from: exporter, name });
  if (code.exportsAll) unit.exports.stars.set(code.specifier, exporter);
}
