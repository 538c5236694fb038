// Works out whose members are being asked for.
import { NAME } from '../../protocol/patterns';
import type { CodeReader } from '../documents/code-reader';
import type { Document } from '../documents/document';
import { statementAt } from '../documents/picking';

export interface Asked {
  /** Empty for a name that stands alone. */
  path: string[];
  prefix: string;
}

const STEP = String.raw`\??\.${NAME}|(?:\?\.)?\[(?:\d+|'[^'\\]*'|"[^"\\]*")\]`;
const TAIL = new RegExp(
  String.raw`(?<![\p{ID_Continue}$]|(?<!\.\.)\.)(?:(${NAME}(?:!?(?:${STEP}))*)!?\??\.)?(${NAME})?$`,
  'u',
);
const KEY = new RegExp(String.raw`'([^']*)'|"([^"]*)"|(${NAME}|\d+)`, 'gu');
const WHOLE_PATH = new RegExp(`^(?!(?:this|true|false)\\b)${NAME}(?:!?(?:${STEP}))*!?$`, 'u');

const keysOf = (chain: string): string[] =>
  Array.from(chain.matchAll(KEY), ([, single, double, word]) => single ?? double ?? word!);

/** Nothing after a call or the like, whose value only running it would tell. */
function askedAtEnd(line: string): Asked | undefined {
  const match = TAIL.exec(line.slice(-300));
  if (!match) return undefined;
  const [, chain = '', prefix = ''] = match;
  return { path: keysOf(chain), prefix };
}

/** The names in a plain property path, which can be followed without running code. */
export function pathOf(code: string): string[] | undefined {
  return WHOLE_PATH.test(code) ? keysOf(code) : undefined;
}

/** In a file, a name may be a local, which has nothing to do with the top-level one. */
export async function askedAt(
  reader: CodeReader,
  document: Document,
  text: string,
  offset: number,
): Promise<Asked | undefined> {
  const asked = askedAtEnd(text.slice(Math.max(0, offset - 300), offset));
  if (!asked) return undefined;
  // With a letter at the cursor, the half-typed code parses.
  const filled = `${text.slice(0, offset)}$${text.slice(offset)}`;
  const statement = statementAt(await reader.outlineOf(document, filled), filled, offset);
  if (!statement) return undefined;
  const found = await reader.compiler.call('pathAt', {
    text: filled.slice(statement.start, statement.end),
    dialect: reader.traitsOf(document, text).dialect,
    offset: offset - statement.start,
  });
  return found && asked;
}
