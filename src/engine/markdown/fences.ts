// Finds the fences of a Markdown text.
import type MarkdownIt from 'markdown-it';
import type { Language } from '../../protocol/code';
import { LineIndex } from '../../protocol/line-index';
import type { Span } from '../api/public-types';

/** Its span is that of its code. */
export interface Fence extends Span {
  /** With its opening and closing lines. */
  whole: Span;
  /** Its code without the indentation and the quote marks around it. */
  content: string;
  /** Nothing for a fence that does not run. */
  language: Language | undefined;
  isScript: boolean;
}

const LANGUAGES = new Map<string, Language>([
  ...['js', 'javascript', 'mjs', 'cjs'].map((name) => [name, 'js'] as const),
  ...['ts', 'typescript', 'mts', 'cts'].map((name) => [name, 'ts'] as const),
  ['jsx', 'jsx'],
  ['tsx', 'tsx'],
]);

let parser: InstanceType<typeof MarkdownIt> | undefined;
let latest: { text: string; fences: Fence[] } | undefined;

function blockParser(): InstanceType<typeof MarkdownIt> {
  const { default: Parser } = require('./parser') as typeof import('./parser');
  // With `html`, a fence in a comment is no fence.
  const made = new Parser({ html: true });
  made.core.ruler.enableOnly(['normalize', 'block']);
  return made;
}

export function fencesOf(text: string): Fence[] {
  if (latest?.text === text) return latest.fences;
  const tokens = /```|~~~/.test(text) ? (parser ??= blockParser()).parse(text, {}) : [];
  const lines = new LineIndex(text);
  const startOf = (index: number): number => Math.min(lines.offsetAt(index + 1), text.length);
  const fences = tokens.flatMap(({ type, map, info, content }): Fence[] => {
    if (type !== 'fence' || !map) return [];
    const [name = '', ...words] = info
      .trim()
      .toLowerCase()
      .split(/[\s,{}]+/);
    const count = content ? content.replace(/\n$/, '').split('\n').length : 0;
    return [
      {
        start: startOf(map[0] + 1),
        end: startOf(map[0] + 1 + count),
        whole: { start: startOf(map[0]), end: startOf(map[1]) },
        content,
        language: words.includes('ignore') ? undefined : LANGUAGES.get(name),
        isScript: LANGUAGES.has(name),
      },
    ];
  });
  latest = { text, fences };
  return fences;
}

export const runnableFences = (text: string): Fence[] =>
  fencesOf(text).filter(({ language }) => language);
