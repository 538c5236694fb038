// A Markdown file runs as a script of the same length, in which all but its fences' code is blank. So
// every offset and line means the same in both, and nothing else in the engine knows of Markdown.
import type { Language } from '../../protocol/code';
import { MAX_SOURCE_LENGTH } from '../../protocol/limits';
import { SEPARATOR } from '../../protocol/marks';
import type { Source } from '../host-types';
import { runnableFences, type Fence } from './fences';

export type Code = Omit<Source, 'language'> & { language?: Language };

export const isMarkdown = ({ file, language }: Omit<Source, 'text'>): boolean =>
  language === 'md' || (!language && /\.(md|markdown)$/i.test(file));

const blank = (text: string): string =>
  text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));

function withoutQuoteMarks(text: string, { start, end, whole }: Fence): string {
  const depth = /^[^`~]*/.exec(text.slice(whole.start, start))![0].split('>').length - 1;
  const code = text.slice(start, end);
  return depth ? code.replace(new RegExp(`^(?:[ \\t]*>){1,${depth}}`, 'gm'), blank) : code;
}

export function codeOf(source: Source): Code {
  const { text } = source;
  if (!isMarkdown(source)) return source as Code;
  if (text.length > MAX_SOURCE_LENGTH) return { ...source, language: 'js' };
  const fences = runnableFences(text);
  let code = '';
  for (const fence of fences) {
    code += blank(text.slice(code.length, fence.start)) + withoutQuoteMarks(text, fence);
    // On the closing line, it keeps the next fence from going on with this one's last statement.
    if (fence.whole.end > fence.end) code += SEPARATOR;
  }
  const has = (test: RegExp): boolean => fences.some(({ language = '' }) => test.test(language));
  return {
    ...source,
    text: code + blank(text.slice(code.length)),
    language: has(/^ts/) ? (has(/x$/) ? 'tsx' : 'ts') : 'js',
  };
}

/** Of a text that `codeOf` gave. */
export const fenceCount = (code: string): number => code.split(SEPARATOR).length - 1;
