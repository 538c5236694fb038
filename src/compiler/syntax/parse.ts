import type { Comment, OxcError, Program } from 'oxc-parser';
import type { Language, SyntaxProblem } from '../../protocol/code';
import { oxc } from './oxc';

export type SourceType = 'module' | 'commonjs';

export interface Parsed {
  /** Building the tree costs far more than parsing, so it waits until it is asked for. */
  program(): Program;
  comments(): Comment[];
  sourceType: SourceType;
}

type Diagnostic = Pick<OxcError, 'message' | 'labels'> & { severity: string };

const TOKEN = /^(?:[\p{ID_Continue}$]+|\.\.\.|=>|[=!]==?|&&|\|\||\?[?.]|\+\+|--|[<>]=|\S)/u;

/** oxc shows the token by its label alone. */
function unexpected(rest: string): string {
  const token = TOKEN.exec(rest.trimStart().slice(0, 40))?.[0];
  if (!token) return 'Unexpected end of input';
  return /['"`]/.test(token) ? 'Unexpected string' : `Unexpected token '${token}'`;
}

export function problemOf(errors: readonly Diagnostic[], text?: string): SyntaxProblem | undefined {
  const error = errors.find(({ severity }) => severity === 'Error');
  // Of two labels, as in "opened here" and "expected here", the later is where parsing stopped.
  const offset = Math.max(0, ...(error?.labels ?? []).map((label) => label.start));
  if (!error) return undefined;
  const isVague = text !== undefined && error.message === 'Unexpected token';
  return { message: isVague ? unexpected(text.slice(offset)) : error.message, offset };
}

function parseAs(text: string, language: Language, sourceType: SourceType): Parsed | SyntaxProblem {
  // JSX is common in .js files, and is no valid JavaScript otherwise.
  const lang = language === 'js' ? 'jsx' : language;
  const result = oxc('parser').parseSync('source', text, { lang, sourceType });
  const problem = problemOf(result.errors, text);
  // Read now, for this frees its native memory.
  const json = result.program;
  let program: Program | undefined;
  let comments: Comment[] | undefined;
  return (
    problem ?? {
      program: () => (program ??= (JSON.parse(json) as { node: Program }).node),
      comments: () => (comments ??= result.comments),
      sourceType,
    }
  );
}

/** Takes both a module's syntax and a script's, such as a top-level `return`. */
export function parse(text: string, language: Language): Parsed | SyntaxProblem {
  const asModule = parseAs(text, language, 'module');
  if (!isProblem(asModule)) return asModule;
  const asScript = parseAs(text, language, 'commonjs');
  return isProblem(asScript) ? asModule : asScript;
}

export const isProblem = (result: object): result is SyntaxProblem => 'message' in result;
