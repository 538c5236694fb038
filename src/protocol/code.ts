// What the compiler makes of a text, as the engine and the worker read it.

export type Language = 'js' | 'jsx' | 'ts' | 'tsx';

export interface Span {
  start: number;
  end: number;
}

/** The tsconfig options that change what code does. */
export interface Dialect {
  language: Language;
  jsx: { runtime: 'classic' | 'automatic'; factory?: string; fragment?: string; source?: string };
  legacyDecorators: boolean;
  decoratorMetadata: boolean;
  defineClassFields: boolean;
  keepsImports: boolean;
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
  error?: SyntaxProblem;
}

export interface SyntaxProblem {
  message: string;
  offset: number;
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
}

/** One JavaScript statement. A statement of TypeScript can become several steps, or none. */
export interface Step {
  /** Which of the compiled statements it comes from; -1 for what the transformer added. */
  statement: number;
  /** Its offset in the code. */
  position: number;
  /** The names whose bindings its function takes. */
  bindings: string[];
  declares: [string, BindingKind][];
  /** Exported name, then the local one. */
  exports?: [string, string][];
  import?: ImportCode;
  isHoisted?: true;
  isAsync?: true;
  /** It only names what `require` or `import()` gives, so it runs again when that reloads. */
  isLink?: true;
  /** It opens an enum, whose old members must not be kept. */
  startsAnew?: true;
  /** It is a top-level `using`: its values are disposed of when the run ends. */
  disposes?: 'sync' | 'async';
}

/** The body of a function that takes the runtime, and returns a function for each step. */
export interface Chunk {
  code: string;
  steps: Step[];
  isModule: boolean;
  /** Source map mappings from the code without its marks, where that is not the source itself. */
  mappings?: string;
}
