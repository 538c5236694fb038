// A Vue or Svelte file runs as a script of the same length, in which all but its script blocks is blank.
import type { Framework } from '../../protocol/built-code';
import type { Language } from '../../protocol/code';
import { SEPARATOR } from '../../protocol/marks';
import type { Span } from '../../protocol/span';

export interface ScriptBlock extends Span {
  /** The opening tag. The span is that of the code. */
  tag: string;
  /** It runs once for the module, before any instance's. */
  isModuleLevel: boolean;
}

export const frameworkOf = (file: string): Framework | undefined =>
  /\.(vue|svelte)$/i.exec(file)?.[1]?.toLowerCase() as Framework | undefined;

export const blank = (text: string): string =>
  text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));

/** The file's own blocks: not those in a comment, a template or a page's head. */
export function scriptBlocks(text: string, framework: Framework): ScriptBlock[] {
  const tags = /<!--|<(\/?)(script|style|template|svelte:head)(?=[\s/>])/gi;
  const tagEnd = /(?:[^>"']|"[^"]{0,5000}"|'[^']{0,5000}'){0,5000}>/y;
  const skipTo = (closing: string, from: number): number => {
    const at = text.indexOf(closing, from);
    return (tags.lastIndex = at < 0 ? text.length : at);
  };
  const blocks: ScriptBlock[] = [];
  let depth = 0;
  for (let match = tags.exec(text); match; match = tags.exec(text)) {
    const [opening, slash, name] = match;
    if (!name) {
      skipTo('-->', tags.lastIndex);
      continue;
    }
    tagEnd.lastIndex = tags.lastIndex;
    if (!tagEnd.test(text)) break;
    const tag = opening + text.slice(tags.lastIndex, tagEnd.lastIndex);
    const start = (tags.lastIndex = tagEnd.lastIndex);
    if (tag.endsWith('/>')) continue;
    if (!/^s(cript|tyle)$/i.test(name)) depth = Math.max(0, depth + (slash ? -1 : 1));
    else if (!slash) {
      const end = skipTo(`</${name}`, start);
      if (depth > 0 || name.toLowerCase() === 'style' || !isCode(tag)) continue;
      const isModuleLevel =
        framework === 'vue' ? !/\ssetup\b/.test(tag) : /\s(module\b|context=.?module)/.test(tag);
      blocks.push({ start, end, tag, isModuleLevel });
    }
  }
  return blocks;
}

const isCode = (tag: string): boolean => !/\ssrc=|\stype=.?\w+\/(ld\+)?json/.test(tag);

export function scriptOf(text: string, framework: Framework): { text: string; language: Language } {
  const blocks = scriptBlocks(text, framework);
  let code = '';
  for (const { start, end } of blocks) {
    code += blank(text.slice(code.length, start)) + text.slice(start, end);
    // It keeps the next block from going on with this one's last statement.
    if (end + SEPARATOR.length <= text.length)
      code += /\n[ \t]*$/.test(code.slice(-200)) ? SEPARATOR : ';';
  }
  const written = blocks
    .map(({ tag }) => /\slang=.?(tsx?|jsx|typescript)\b/.exec(tag)?.[1])
    .find(Boolean);
  const language = written === 'typescript' ? 'ts' : ((written ?? 'js') as Language);
  return { text: code + blank(text.slice(code.length)), language };
}

/** As the framework runs them: the module's statements before the instance's. */
export function inRunningOrder<Each extends Span>(
  statements: readonly Each[],
  text: string,
  framework: Framework,
): Each[] {
  const block = scriptBlocks(text, framework).find(({ isModuleLevel }) => isModuleLevel);
  const isFirst = ({ start }: Span): boolean =>
    !!block && block.start <= start && start < block.end;
  return statements.toSorted((a, b) => +isFirst(b) - +isFirst(a));
}
