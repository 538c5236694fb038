// A program of only the files that some names lead to. A whole project's would take seconds.
import { statSync } from 'node:fs';
import ts from 'typescript';
import type { TypeAnswer, TypedFile } from '../../../protocol/compiler-messages';
import { isInstalled } from '../../../protocol/packages';

const LIBRARY_FILE = '/gloss/lib.d.ts';
/** What tells a primitive or a list from an object. Any other global is left unknown, and so an object. */
const LIBRARY = `
interface Array<T> { length: number; [n: number]: T }
interface ReadonlyArray<T> { readonly length: number; readonly [n: number]: T }
interface Boolean {} interface Function {} interface CallableFunction {} interface NewableFunction {}
interface IArguments {} interface Number {} interface Object {} interface RegExp {} interface String {}
type Exclude<T, U> = T extends U ? never : T;
type Extract<T, U> = T extends U ? T : never;
type NonNullable<T> = T & {};
type Readonly<T> = { readonly [K in keyof T]: T[K] };
type Record<K extends keyof any, T> = { [P in K]: T };
type ReturnType<T> = T extends (...args: any) => infer R ? R : any;
type Uppercase<S extends string> = intrinsic;
type Lowercase<S extends string> = intrinsic;
type Capitalize<S extends string> = intrinsic;
type Uncapitalize<S extends string> = intrinsic;`;
const MAX_FILES = 3000;

const parse = (file: string, text: string): ts.SourceFile =>
  ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);

const parsed = new Map<string, { stamp: string; source: ts.SourceFile }>();

function read(file: string): ts.SourceFile | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const stamp = `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
  if (parsed.size > MAX_FILES) parsed.clear();
  if (parsed.get(file)?.stamp !== stamp)
    parsed.set(file, { stamp, source: parse(file, ts.sys.readFile(file) ?? '') });
  return parsed.get(file)!.source;
}

const insidePackages = new Map<string, ts.ResolvedModuleFull | undefined>();

/** A package's barrel has hundreds of paths, which lead to the same files each time. */
function resolveModule(
  specifier: string,
  from: string,
  options: ts.CompilerOptions,
): ts.ResolvedModuleFull | undefined {
  const key = `${from}\0${parsed.get(from)?.stamp}\0${specifier}`;
  const found =
    insidePackages.get(key) ??
    ts.resolveModuleName(specifier, from, options, ts.sys).resolvedModule;
  if (isInstalled(from) && specifier[0] === '.') insidePackages.set(key, found);
  return found;
}

function optionsOf(tsconfig: string | undefined): ts.CompilerOptions {
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  const given = tsconfig && ts.getParsedCommandLineOfConfigFile(tsconfig, {}, host)?.options;
  return {
    ...given,
    // It finds whatever any of the others would.
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ESNext,
    strictNullChecks: !!given && (given.strictNullChecks ?? given.strict ?? false),
    noLib: true,
    lib: undefined,
    types: [],
  };
}

function wordsIn(node: ts.Node, words: string[] = []): string[] {
  if (ts.isIdentifier(node)) words.push(node.text);
  else if (!ts.isBlock(node)) ts.forEachChild(node, (child) => void wordsIn(child, words));
  return words;
}

const specifierOf = ({
  moduleSpecifier,
}: ts.ImportDeclaration | ts.ExportDeclaration): string | undefined =>
  moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : undefined;

/** The names that one of a file's statements leads on to, each with the module that it is in. */
function leadsOf(
  statement: ts.Statement,
  name: string,
  members: readonly string[],
): [string, string?][] {
  if (ts.isImportDeclaration(statement)) {
    const { name: first, namedBindings: named } = statement.importClause ?? {};
    const from = specifierOf(statement);
    if (first?.text === name) return [['default', from]];
    if (!named) return [];
    if (ts.isNamespaceImport(named))
      return named.name.text === name ? members.map((member) => [member, from]) : [];
    return named.elements.flatMap((each) =>
      each.name.text === name ? [[(each.propertyName ?? each.name).text, from]] : [],
    );
  }
  if (ts.isExportDeclaration(statement)) {
    const { exportClause: clause } = statement;
    const from = specifierOf(statement);
    if (!clause) return [[name, from]];
    if (ts.isNamespaceExport(clause))
      return clause.name.text === name ? members.map((member) => [member, from]) : [];
    return clause.elements.flatMap((each) =>
      each.name.text === name ? [[(each.propertyName ?? each.name).text, from]] : [],
    );
  }
  if (ts.isExportAssignment(statement))
    return name === 'default' ? wordsIn(statement.expression).map((word) => [word]) : [];
  const declarations = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : ts.isTypeAliasDeclaration(statement) || ts.isEnumDeclaration(statement)
      ? [statement]
      : [];
  return [...declarations]
    .filter((each) => ts.isIdentifier(each.name) && each.name.text === name)
    .flatMap((each) => wordsIn(each).map((word): [string] => [word]));
}

/** `names` may be dotted. `ambient` are files that declare globals. */
export function smallProgram(
  { file, text, tsconfig, unsaved = {} }: TypedFile,
  names: (source: ts.SourceFile) => string[],
  ambient: readonly string[] = [],
): { checker: ts.TypeChecker; source: ts.SourceFile } & Omit<TypeAnswer<never>, 'answer'> {
  const options = optionsOf(tsconfig);
  const source = parse(/\.[cm]?tsx?$/.test(file) ? file.replaceAll('\\', '/') : `${file}.ts`, text);
  const sources = new Map(
    [source, parse(LIBRARY_FILE, LIBRARY)].map((each) => [each.fileName, each]),
  );
  const open = (name: string): ts.SourceFile | undefined => {
    if (!sources.has(name) && Object.hasOwn(unsaved, name))
      sources.set(name, parse(name, unsaved[name]!));
    const found = sources.get(name) ?? (sources.size < MAX_FILES ? read(name) : undefined);
    if (found) sources.set(name, found);
    return found;
  };
  for (const each of ambient) open(each.replaceAll('\\', '/'));
  const roots = [...sources.keys()];

  const resolved = new Map<string, ts.ResolvedModuleFull | undefined>();
  const follow = (specifier: string, { fileName }: ts.SourceFile): ts.SourceFile | undefined => {
    const key = `${fileName}\0${specifier}`;
    if (!resolved.has(key)) resolved.set(key, resolveModule(specifier, fileName, options));
    const found = resolved.get(key)?.resolvedFileName;
    return found && /\.[cm]?tsx?$/.test(found) ? open(found) : undefined;
  };
  const paths = names(source).map((name) => name.split('.'));
  const members = paths.flatMap((parts) => parts.slice(1));
  const wanted = paths.map(([first]): [ts.SourceFile, string] => [source, first!]);
  const seen = new Set<string>();
  for (const [holder, name] of wanted) {
    if (seen.size === seen.add(`${holder.fileName}\0${name}`).size) continue;
    for (const [next, specifier] of holder.statements.flatMap((each) =>
      leadsOf(each, name, members),
    )) {
      const target = specifier === undefined ? holder : follow(specifier, holder);
      if (target) wanted.push([target, next]);
    }
  }

  const host: ts.CompilerHost = {
    ...ts.createCompilerHost(options),
    getSourceFile: (name) => sources.get(name),
    resolveModuleNameLiterals: (literals, from) =>
      literals.map((literal) => ({ resolvedModule: resolved.get(`${from}\0${literal.text}`) })),
  };
  const isComplete = [...resolved.values()].every(Boolean);
  const checker = ts.createProgram(roots, options, host).getTypeChecker();
  return { checker, source, inputs: [...sources.keys()].slice(2), isComplete };
}

/** What a top-level name of a file stands for, behind any imports. Nothing if that is unknown. */
export function behindImports(
  checker: ts.TypeChecker,
  symbol: ts.Symbol | undefined,
): ts.Symbol | undefined {
  const found =
    symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return found?.declarations?.length ? found : undefined;
}
