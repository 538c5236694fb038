// A Markdown file runs as a script of the same length, in which all but its fences' code is blank. So
// every offset and line means the same in both.
import type { Language } from '../../protocol/code';
import { MAX_SOURCE_LENGTH } from '../../protocol/limits';
import { FENCE_INDENT, SEPARATOR } from '../../protocol/marks';
import type { Source } from '../api/source-types';
import { blank, frameworkOf, scriptOf } from '../components/script-blocks';
import { runnableFences, type Fence } from './fences';

export type Code = Omit<Source, 'language'> & {
  language?: Language;
  isMarkdown?: boolean;
  /** For a component: all of its text. */
  markup?: string;
};

export const isMarkdown = ({ file, language }: Omit<Source, 'text'>): boolean =>
  language === 'md' || (!language && /\.(md|markdown)$/i.test(file));

const leadOf = (line = ''): string => /^[ \t>]*/.exec(line)![0];

function markIndentation(text: string, { start, end, content }: Fence): string {
  const contents = content.split('\n');
  const lines = text.slice(start, end).split(/(?<=\n|\r(?!\n))/);
  const marked = lines.map((line, at) => {
    const [written, kept] = [leadOf(line), leadOf(contents[at])];
    // The parser turns what it keeps of a tab into spaces.
    const width = written.length - (written.endsWith(kept) ? kept : kept.replace(/^ +/, '')).length;
    return FENCE_INDENT.repeat(width) + line.slice(width);
  });
  return marked.join('');
}

export function codeOf(source: Source): Code {
  const { text } = source;
  const framework = frameworkOf(source.file);
  if (!framework && !isMarkdown(source)) return source as Code;
  if (text.length > MAX_SOURCE_LENGTH) return { ...source, language: 'js' };
  if (framework) return { ...source, ...scriptOf(text, framework), markup: text };
  const fences = runnableFences(text);
  let code = '';
  for (const fence of fences) {
    code += blank(text.slice(code.length, fence.start)) + markIndentation(text, fence);
    // On the closing line, it keeps the next fence from going on with this one's last statement.
    if (fence.whole.end > fence.end) code += SEPARATOR;
  }
  const has = (test: RegExp): boolean => fences.some(({ language = '' }) => test.test(language));
  return {
    ...source,
    isMarkdown: true,
    text: code + blank(text.slice(code.length)),
    language: has(/^ts/) ? (has(/x$/) ? 'tsx' : 'ts') : 'js',
  };
}

/** Of a text that `codeOf` gave. */
export const fenceCount = (code: string): number => code.split(SEPARATOR).length - 1;
