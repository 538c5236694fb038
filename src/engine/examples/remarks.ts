// Tells an example's value from a remark that follows it.
import { isLiteral, readValue } from './notation';

/** What a remark follows. The less plain the value's end, the plainer its own start must be. */
export type Before = 'text' | 'logged' | 'number' | 'value';

const COMMENT = /^(?:\s*$|\s+\/\/)/;
const SET_APART = /^(?:\s*[;,.]?\s*(?:$|\/\/|\/\*)|[;,]?\s+(?:#\s|<-|←|\(.*\)\.?\s*$))/;
const DASH = /^\s+(?:--?|[–—])\s+/;
/** It does not go on with the value, or give another. */
const PROSE =
  /^(?!(?:true|false|null|undefined|NaN|Infinity|new|or|and)\b)\p{L}[\p{L}'’-]*(?:[,.]?\s*$|[,.]?\s+[^\s={[])/u;

export function isRemark(text: string, start: number, before: Before): boolean {
  const rest = /.*/y;
  rest.lastIndex = start;
  const line = rest.exec(text)![0];
  if (before === 'text') return COMMENT.test(line);
  if (SET_APART.test(line)) return true;
  const other = before === 'value' ? /^[,;:.]?\s+/ : before === 'number' ? /^[,;:]\s+/ : DASH;
  const lead = DASH.exec(line) ?? other.exec(line);
  return !!lead && PROSE.test(line.slice(lead[0].length));
}

/** Where the values that a text starts with end, if only a remark follows them. */
export function endOfLiterals(text: string): number | undefined {
  const separator = /[,;][ \t]*/y;
  for (let start = text.search(/\S|$/); ; start = separator.lastIndex) {
    const read = readValue(text, start);
    if (!read || !isLiteral(read.value)) return undefined;
    const { end } = read;
    if (isRemark(text, end, /\d/.test(text[end - 1]!) ? 'number' : 'value')) return end;
    separator.lastIndex = end;
    if (!separator.test(text)) return undefined;
  }
}

/** Where the value ends in an example that is not met. */
export function endOfValue(text: string): number {
  const line = /.*/.exec(text)![0];
  // Under a bare arrow may stand a comment that has nothing to do with it.
  const mayBeLiteral = !!line.trim() || /^\s*[\w ()]*[[{'"`]/.test(text);
  const end = mayBeLiteral ? endOfLiterals(text) : undefined;
  return end ?? line.replace(/\s\/\/.*/, '').trimEnd().length;
}
