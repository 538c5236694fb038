import { oneLine } from './plain-text';

const marker = '//=>';

// As much of JavaScript's tokens as it takes to tell a comment from the same characters in a string
// or a regular expression. A backtick on its own belongs to a template of several lines.
const token = new RegExp(
  [
    /\/\/.*/,
    /\/\*.*?\*\//,
    /'(?:\\.|[^\\'])*'|"(?:\\.|[^\\"])*"|`(?:\\.|[^\\`])*`/,
    /\/(?<=(?:^|[(,=:[!&|?{;])\s*\/)(?:\\.|\[(?:\\.|[^\\\]])*\]|[^\\/[])+\//,
    /`/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** What replaces the line from `start` on, so that it ends in ` //=> preview`, once. */
export function valueComment(line: string, preview: string): { start: number; text: string } {
  const comment = [...line.matchAll(token)].find(([text]) => text.startsWith('//'));
  const earlier = comment ? line.indexOf(marker, comment.index) : -1;
  const code = earlier === -1 ? line : line.slice(0, earlier);
  return { start: code.trimEnd().length, text: ` ${marker} ${oneLine(preview)}` };
}

/** Whether a template of several lines starts or ends on this one. */
export function crossesTemplate(line: string): boolean {
  return [...line.matchAll(token)].some(([text]) => text === '`');
}
