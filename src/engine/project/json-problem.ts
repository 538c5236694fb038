// Finds where a package.json or a tsconfig stops being JSON. The parsers that read them do not say.
import { LineIndex } from '../../protocol/line-index';
import { readOrNothing } from './folders';

const SPACE = /\s*/y;
const SPACE_OR_COMMENT = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const STRING = /"(?:[^"\\\n\r]|\\["\\/bfnrt]|\\u[\da-f]{4})*"/iy;
const WORD = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const MAX_DEPTH = 500;

/** `isLoose` allows comments, trailing commas and an empty text, as a tsconfig does. */
function offsetOfProblem(text: string, isLoose: boolean): number | undefined {
  let at = 0;
  const match = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    return pattern.test(text) && (at = pattern.lastIndex) >= 0;
  };
  const skip = (): boolean => match(isLoose ? SPACE_OR_COMMENT : SPACE);
  const take = (character: string): boolean => skip() && text[at] === character && ++at > 0;

  function list(end: string, item: () => boolean): boolean {
    if (take(end)) return true;
    while (item()) {
      if (take(end)) return true;
      if (!take(',')) return false;
      if (isLoose && take(end)) return true;
    }
    return false;
  }

  function value(depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    if (take('[')) return list(']', () => value(depth + 1));
    if (take('{')) return list('}', () => skip() && match(STRING) && take(':') && value(depth + 1));
    return match(STRING) || match(WORD);
  }

  if (isLoose && skip() && at === text.length) return undefined;
  return value(0) && skip() && at === text.length ? undefined : at;
}

/** Nothing for a file that is sound, or missing. */
export function jsonProblem(file: string, isLoose = false): string | undefined {
  const text = readOrNothing(file);
  const offset = text === undefined ? undefined : offsetOfProblem(text, isLoose);
  if (text === undefined || offset === undefined) return undefined;
  const { line, column } = new LineIndex(text).positionAt(offset);
  const token = /"[^"\n]{0,40}"|[\w$]{1,40}|./suy.exec(text.slice(offset, offset + 50))?.[0];
  const cause = token === undefined ? 'it ends too early' : `${token} is not expected there`;
  return `${file}:${line}:${column} is not valid JSON: ${cause}.`;
}
