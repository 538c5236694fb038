import type { BuiltCode } from './built-code';
import type { Access, Chunk, Dialect, Language, Statement, SyntaxProblem, Watch } from './code';
import type { Instrumented, InstrumentRequest, TestOutline, TestSelection } from './instrumented';
import type { Problem, Solution } from './solving';
import type { ServedCode, ServeRequest } from './served';
import type { Span } from './span';

/** A TypeScript file, whose imports are read for their types. */
export interface TypedFile {
  file: string;
  text: string;
  tsconfig?: string;
  /** The texts of those that are not to be read from the disk. */
  unsaved?: Record<string, string>;
}

export interface TypeAnswer<Answer> {
  answer: Answer;
  /** The other files that it comes from. */
  inputs: string[];
  /** False if an import was not found. */
  isComplete: boolean;
}

export type TypeKind =
  'string' | 'number' | 'bigint' | 'boolean' | 'symbol' | 'void' | 'object' | 'array' | 'function';

/** What decorator metadata needs to know of the rest of a file, and of its imports. */
export interface TypeFacts {
  /** By the type's name as it is written. A class is not among them. */
  kinds: Record<string, TypeKind>;
  /** The names that then need no value. */
  onlyTypes: string[];
}

export interface StandaloneRequest {
  file: string;
  text: string;
  dialect: Dialect;
  isStrict: boolean;
  format: 'module' | 'commonjs';
}

export interface CompileRequest {
  text: string;
  dialect: Dialect;
  /** Module syntax makes it strict whatever this says. */
  isStrict: boolean;
  /** Its calls, statements and values are to be recorded. */
  records?: boolean;
  /** It is for a running application, whose functions pass their calls on once they are redefined. */
  forwards?: boolean;
  /** The live comments of a whole module, where that shows them. */
  watches?: Watch[];
  built?: BuiltCode;
  facts?: TypeFacts;
  /** Given when `text` is statements picked from a file, each after a separator or in a region. */
  picked?: {
    /** Imported names that the file does not use as values. */
    unneededImports: string[];
    /** In offsets of `text`. */
    watches: Watch[];
    /** Live mode: every declaration, assignment and return shows its values, and branches are traced. */
    isLive: boolean;
  };
}

/** `earlyError` has an offset in the chunk's code, and is looked for only in live mode. */
export type Compiled = { chunk: Chunk; earlyError?: SyntaxProblem } | { error: SyntaxProblem };

/** How Node would take a file, by its name and its package; `either` leaves it to the syntax. */
export type Format = 'module' | 'commonjs' | 'either';

export interface FileTraits {
  dialect: Dialect;
  format: Format;
  isStrict: boolean;
}

export interface ResolveRequest {
  specifier: string;
  from: string;
  mode: 'import' | 'require';
  conditions: string[];
  /** What the importer's tsconfig makes of the specifier, as absolute paths, best first. */
  aliases: string[];
}

/** A top-level or global name, and the properties read from it. */
export interface PropertyPath extends Span {
  name: string;
  keys: string[];
}

/** `request` is the JSON of what was compiled. */
export interface Guess {
  request: string;
  compiled: Compiled;
}

export interface CompilerOperations {
  /** Compiles what a span of the text that was last outlined is likely to stand for, which saves a trip. */
  guess(request: { span: Span; dialect: Dialect; isStrict: boolean }): Guess | undefined;
  /** A syntax error becomes a `broken` statement; the rest is still found if `recovers`. */
  outline(request: { text: string; dialect: Dialect; recovers: boolean }): Statement[];
  /** As `outline`, for a selection, which may be an expression that cannot stand alone. */
  outlineSelection(request: { text: string; dialect: Dialect }): Statement[];
  compile(request: CompileRequest): Compiled;
  typeFacts(request: TypedFile): TypeAnswer<TypeFacts>;
  /** Its members as JSON. `ambient` are the files that may declare it as a global. */
  declaredEnum(
    request: TypedFile & { name: string; ambient: string[] },
  ): TypeAnswer<string | undefined>;
  pathAt(request: { text: string; dialect: Dialect; offset: number }): PropertyPath | undefined;
  /** The names that functions and blocks around `offset` declare. */
  localsAt(request: { text: string; dialect: Dialect; offset: number }): string[];
  /** For two layouts of one statement: pairs of offsets, in the first and the second, that match. */
  align(request: { before: string; after: string; dialect: Dialect }): [number, number][];
  /** The function or class whose parameters or keyword are at `offset`, with its doc comment. */
  functionAt(request: { text: string; dialect: Dialect; offset: number }): Span | undefined;
  /** Nothing for a text that is too long, or does not parse. */
  access(request: { text: string; language: Language }): Access | undefined;
  lineComments(request: { text: string; dialect: Dialect }): Span[];
  /** Nothing for code that cannot be instrumented. */
  instrumentServed(request: ServeRequest): ServedCode | undefined;
  outlineTests(request: { text: string; dialect: Dialect }): TestOutline | { error: SyntaxProblem };
  selectInTest(request: { text: string; dialect: Dialect; span: Span }): TestSelection;
  /** Nothing for code that does not parse. */
  instrument(request: InstrumentRequest): Instrumented | undefined;
  /** It runs parts of the program, so it gets a process to itself. */
  solve(request: Problem): Solution;
  resolve(request: ResolveRequest): { file: string } | { error: string };
  /** The disk may have changed since `resolve` last looked. */
  forgetFiles(request: null): void;
}

export type Operation = keyof CompilerOperations;

export interface CompilerRequest<Name extends Operation = Operation> {
  operation: Name;
  input: Parameters<CompilerOperations[Name]>[0];
}

/** Replies come in the order of their requests. */
export type CompilerReply = { output?: unknown } | { failure: string };

export interface IdentifiedChunk extends Chunk {
  id: number;
  file: string;
  format: Format;
  isTypeScript: boolean;
  /** Its file starts with `// @dom`. */
  asksForDom?: boolean;
  /** It is browser code that may use a DOM, or import a package that looks for one. */
  needsDom?: boolean;
  /** Its `import.meta.env`. */
  metaEnv?: Record<string, unknown>;
  /** For a module that is a copy: see `ModuleName`. */
  query?: string;
}
