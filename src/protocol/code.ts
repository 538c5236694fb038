// What the compiler makes of a text, as the engine and the worker read it.
import type { Framework } from './built-code';
import type { SiteList } from './recording';
import type { Span } from './span';

export type Language = 'js' | 'jsx' | 'ts' | 'tsx';

/** The tsconfig options that change what code does. */
export interface Dialect {
  language: Language;
  jsx: { runtime: 'classic' | 'automatic'; factory?: string; fragment?: string; source?: string };
  legacyDecorators: boolean;
  decoratorMetadata: boolean;
  /** Angular's injector is told the types of a constructor's parameters, and nothing else is kept. */
  injectsByType?: true;
  defineClassFields: boolean;
  keepsImports: boolean;
  /** `import * as` gives all of `module.exports`: `esModuleInterop` is off, or is by an older default. */
  takesWhole?: 'always' | 'functions';
  /** Its lines may start with `FENCE_INDENT`. */
  isMarkdown?: boolean;
  /** It is the script blocks of a component. */
  framework?: Framework;
}

/** A top-level statement, as written. */
export interface Statement extends Span {
  /** The same for two statements that differ only in comments, layout or types. */
  key: string;
  kind: 'import' | 'function' | 'declaration' | 'expression' | 'loop' | 'other' | 'type' | 'broken';
  declares: string[];
  /** Top-level and global names that it uses outside its functions. */
  uses: string[];
  /** Those that only its functions use. */
  usesLater: string[];
  usesAsType: string[];
  /** It has `import`, `export`, `import.meta` or a top-level `await`. */
  isModular?: true;
  /** It runs in parentheses, as an object literal must. */
  needsParentheses?: true;
  /** In a component: the offsets, from its start, of each `await` outside its functions. */
  awaits?: number[];
  hasJsx?: true;
  hasFunctions?: true;
  /** Running it calls nothing: it only makes functions. */
  isInert?: true;
  /** What it imports or requires by name. */
  specifiers?: string[];
  /** Its live comments, in offsets from its start. */
  watches?: Watch[];
  /** It has `// @once` above it. */
  isOnce?: true;
  error?: SyntaxProblem;
}

/** A live comment, and the span of the expression that it shows. */
export interface Watch extends Span {
  /** Which of the statement's nodes that is, which layout does not change. */
  ordinal: number;
  /** What to show instead of the value, which is `$` there. */
  code?: string;
  isTiming?: true;
  /** It is the statement's own value, which the statement's note shows. */
  isResult?: true;
}

/** A place that shows values. Its note stands at `offset` in the source. */
export interface ProbeCode {
  offset: number;
  /** For a declaration of several names. */
  names?: string[];
  /** What `x++` or `x--` adds to the value that it gives. */
  change?: 1 | -1;
  isTiming?: true;
  /** It keeps its first objects in full, for the hover. */
  isDetailed?: true;
  /** It does not show `undefined`. */
  isQuiet?: true;
  /** The name by which compiled code calls it, where V8 might quote that. */
  alias?: string;
  /** Why it cannot show anything. */
  refusal?: string;
}

export interface SyntaxProblem {
  message: string;
  offset: number;
}

/** What a statement may do to the objects that top-level names lead to. `*` stands for any object. */
export interface Access {
  /** It may change any object behind these, or only the very object that these hold. */
  writesDeeply: string[];
  writes: string[];
  /** It hands what is behind these to code that is not its own. */
  passes: string[];
  assigns: string[];
  /** It gives these an object that it has made itself. */
  makes: string[];
  /** It may make a function or an iterator that outlasts it: as it runs, or when its functions are called. */
  makesCode: boolean;
  callsMakeCode: boolean;
}

export type BindingKind = 'var' | 'let' | 'const';

/** In `names` and `exports`, `*` stands for the module's namespace. */
export interface ImportCode {
  specifier: string;
  attributes?: Record<string, string>;
  /** Local name, then the name in the other module. */
  names: [string, string][];
  /** Exported name, then the name in the other module. */
  exports: [string, string][];
  exportsAll?: true;
  /** `import source`: its default is the module's compiled form. */
  isSource?: true;
  /** Its namespace is used for nothing but reading members by name. */
  isOnlyRead?: true;
  /** See `Dialect`. */
  takesWhole?: Dialect['takesWhole'];
}

/** The functions that a statement hands to a server or an emitter. */
export interface Handlers {
  count: number;
  /** The statement without its handlers. */
  shape: string;
  /** The name that the statement's call starts with. */
  receiver: string;
  /** A second one of its shape would never be reached. */
  isRoute: boolean;
  /** The program may have removed or closed it since, so to run it unchanged is to add it again. */
  isRemovable: boolean;
  /** The engine gives a statement the number of the one that it is an edit of. */
  id?: number;
  /** It is an edit of one of another shape. */
  isChanged?: true;
}

/** One JavaScript statement. A statement of TypeScript can become several steps, or none. */
export interface Step {
  /** Which of the compiled statements it comes from. What a transformer added has -1, or their count. */
  statement: number;
  /** Its offsets in the code. */
  position: number;
  end: number;
  /** The names whose bindings its function takes. */
  bindings: string[];
  declares: [string, BindingKind][];
  /** Exported name, then the local one. */
  exports?: [string, string][];
  import?: ImportCode;
  isHoisted?: true;
  isAsync?: true;
  /** In a running application: it defines a function, which succeeds the earlier ones of its name. */
  isDefinition?: true;
  /** There too: it defines a class, which may have private members; it registers handlers. */
  definesClass?: 'public' | 'private';
  handlers?: Handlers;
  /** It only names what `require` or `import()` gives, so it runs again when that reloads. */
  isLink?: true;
  /** It opens an enum, whose old members must not be kept. */
  startsAnew?: true;
  /** It is a top-level `using`: its values are disposed of when the run ends. */
  disposes?: 'sync' | 'async';
  /** What it records. Its function takes the recorder's parts after the bindings. */
  sites?: SiteList;
  /** Its function takes a tracer and these probes, last. */
  probes?: ProbeCode[];
  /** Source offsets of the statements and branches whose running is traced. */
  points?: number[];
  /** Source offsets of its loops. */
  loops?: number[];
}

/** Where a logpoint can stand: the first statement of a line. Both are in the source. */
export type Stop = [line: number, offset: number];

/** The body of a function that takes the runtime, and returns a function for each step. */
export interface Chunk {
  code: string;
  steps: Step[];
  isModule: boolean;
  /** Source map mappings from the code without its marks, where that is not the source itself. */
  mappings?: string;
  /** In a running application. */
  stops?: Stop[];
}
