// Reads a value as people write it and as Node prints it. Nothing is evaluated.
import { FENCE_INDENT } from '../../protocol/marks';

export interface Group {
  kind: 'list' | 'object';
  /** What stands before its bracket, such as `Map(1)`. */
  label: string;
  items: Written[];
  properties: [string, Written][];
  /** It ends in `...`, and says nothing of further members. */
  isOpen: boolean;
}

export type Written =
  | Group
  /** `words`: what has no structure here, such as a date, a pattern or a function. */
  | { kind: 'string' | 'primitive' | 'words'; text: string }
  /** A Map's entry, a name with its value, or a value behind a mark such as `<rejected>`. */
  | { kind: 'pair'; first: Written; second: Written };

const MAX_DEPTH = 600;

const INDENT = new RegExp(`(?<=\n)${FENCE_INDENT}+`, 'g');
const SPACE = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
const PRIMITIVE =
  /(?:[-+]?(?:0[xob][\da-f_]+|(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)n?)(?![\w$]|[-.:/]\w)/iy;
const KEYWORD = /(?:true|false|null|undefined|NaN|-?Infinity)(?![\w$])/y;
const PATTERN = /\/(?![*/])(?:\\.|\[(?:\\.|[^\\\]\n])*\]|[^\\/[\n])+\/[a-z]*/y;
const NAME = /[\p{ID_Continue}$]+(?=\s*:)/uy;
const HIDDEN_KEY = /(?:\[(?:Symbol\(.*?\)|\w+)\]|Symbol\(.*?\))(?=\s*:)/y;
const INNER_LABEL = /\s*\[\w*(?:Function|Error)\b[^\]\n]*\](?=\s+[\w$'"])/y;
const MARK = /<(?:rejected|ref \*\d+)>|[\p{ID_Continue}$]+(?= ?=(?!>))/uy;
/** One piece of a label or of words. Some of Node's are in brackets, and are no lists. */
const WORD =
  /\[(?:\w*Function|class|\w*Error|\w+: null|Circular|[GS]etter|Arguments)\b[^\]\n]*\]|\[[\w. -]+\](?= \{)|\([^()\n]*\)|<[^<>\n]*>|(?:(?!=>|\/\/ )[^\s,[\]{}()<'"`])+/y;

const ESCAPES: Record<string, string> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  0: '\0',
};

function unescaped(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(INDENT, '')
    .replaceAll('\r\n', '\n')
    .replace(
      /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{((?:10|0?[\da-fA-F])?[\da-fA-F]{1,4})\}|([^]))/g,
      (_, byte?: string, unit?: string, point?: string, other?: string) =>
        other === undefined
          ? String.fromCodePoint(parseInt((byte ?? unit ?? point)!, 16))
          : (ESCAPES[other] ?? other),
    );
}

class Unreadable extends Error {}

class Reader {
  constructor(
    private readonly text: string,
    public at: number,
  ) {}

  value(depth: number): Written {
    if (depth > MAX_DEPTH) throw new Unreadable();
    const string = this.string();
    if (string !== undefined) return { kind: 'string', text: string };
    const start = this.at;
    const primitive = this.take(PRIMITIVE) ?? this.take(KEYWORD);
    // Inside brackets there are no remarks, so `3 days` is words.
    if (primitive && (!depth || this.sees(/,|[\]})]|=>/y)))
      return { kind: 'primitive', text: primitive };
    this.at = start;
    const mark = this.take(MARK);
    if (mark) {
      this.take(/ ?=?\s*/y);
      return { kind: 'pair', first: { kind: 'words', text: mark }, second: this.value(depth) };
    }
    const made = this.take(/new \w+\(/y);
    if (made) return this.construction(made.slice(4, -1), depth + 1);
    const label = this.take(PATTERN) ?? this.words();
    const opener = this.take(/[ \t]*[[{]/y);
    if (opener) return this.group(label, opener.endsWith('[') ? 'list' : 'object', depth + 1);
    if (!label) throw new Unreadable();
    return { kind: 'words', text: label };
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  /** Takes it only if it is what comes next, after any space. */
  private next(pattern: RegExp): boolean {
    const start = this.at;
    this.take(SPACE);
    if (this.take(pattern) !== undefined) return true;
    this.at = start;
    return false;
  }

  private sees(pattern: RegExp): boolean {
    const start = this.at;
    const isNext = this.next(pattern);
    this.at = start;
    return isNext;
  }

  /** Node prints a long string as a sum of its lines. */
  private string(): string | undefined {
    let sum: string | undefined;
    do {
      const literal = this.quoted();
      if (literal === undefined) break;
      sum = (sum ?? '') + unescaped(literal);
    } while (this.take(/\s*\+\s*(?=['"`])/y));
    return sum;
  }

  private quoted(): string | undefined {
    const { text, at } = this;
    const quote = text[at];
    if (quote !== "'" && quote !== '"' && quote !== '`') return undefined;
    for (let end = at + 1; end < text.length; end += text[end] === '\\' ? 2 : 1) {
      if (text[end] === quote) return text.slice(at, (this.at = end + 1));
      if (text[end] === '\n' && quote !== '`') break;
    }
    throw new Unreadable();
  }

  private words(): string {
    const start = this.at;
    let end = start;
    while (this.take(WORD)) {
      end = this.at;
      this.take(/[ \t]+/y);
    }
    return this.text.slice(start, (this.at = end));
  }

  private key(kind: Group['kind']): string | undefined {
    const start = this.at;
    const hidden = this.take(HIDDEN_KEY)?.replace(/^\[(.*)\]$/, '$1');
    const name = this.take(/\['__proto__'\]/y) ? '__proto__' : (this.take(NAME) ?? this.string());
    const isKey = hidden ?? (name !== undefined && (kind === 'object' || !/^\d/.test(name)));
    // A symbol is no string of the same spelling.
    if (isKey && this.next(/:/y)) return hidden ? `[${hidden}` : `.${name}`;
    this.at = start;
    return undefined;
  }

  private group(before: string, kind: Group['kind'], depth: number): Group {
    // Node once printed a function's or an error's label inside the brace.
    const label = before || (kind === 'object' && this.take(INNER_LABEL)?.trim()) || '';
    const group: Group = { kind, label, items: [], properties: [], isOpen: false };
    const closer = kind === 'list' ? /\]/y : /\}/y;
    while (!this.next(closer)) {
      this.take(SPACE);
      if (this.take(/(?:\.\.\.|…)(?=\s*[\]}])/y)) {
        group.isOpen = true;
        continue;
      }
      const key = this.key(kind);
      this.take(SPACE);
      const first = this.value(depth);
      if (key !== undefined) group.properties.push([key, first]);
      else if (!this.next(/=>\s*/y)) group.items.push(first);
      else group.items.push({ kind: 'pair', first, second: this.value(depth) });
      if (!this.next(/,/y) && !this.sees(closer)) throw new Unreadable();
    }
    return group;
  }

  /** `new Set([1])` and its like, in the form in which they print. */
  private construction(label: string, depth: number): Written {
    const given = this.sees(/\)/y) ? undefined : this.value(depth);
    if (!this.next(/\)/y)) throw new Unreadable();
    if (label === 'Date' && (given?.kind === 'string' || given?.kind === 'primitive')) {
      const date = new Date(given.kind === 'string' ? given.text : Number(given.text));
      if (!Number.isNaN(date.getTime())) return { kind: 'words', text: date.toISOString() };
    }
    if (!/^(Map|Set|\w+Array)$/.test(label) || (given && given.kind !== 'list'))
      throw new Unreadable();
    const items = (given?.items ?? []).map((item): Written => {
      const [first, second, ...more] = label === 'Map' && item.kind === 'list' ? item.items : [];
      return first && second && !more.length ? { kind: 'pair', first, second } : item;
    });
    const kind = label.endsWith('Array') ? 'list' : 'object';
    return { kind, label, items, properties: [], isOpen: !!given?.isOpen };
  }
}

/** The value that starts at an offset, and where it ends. */
export function readValue(
  text: string,
  start: number,
): { value: Written; end: number } | undefined {
  const reader = new Reader(text, start);
  try {
    return { value: reader.value(0), end: reader.at };
  } catch (error) {
    if (error instanceof Unreadable || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** All of a printed text: one value, or the names of a declaration with theirs. */
export function readPrinted(text: string): Written[] | undefined {
  const values: Written[] = [];
  for (let read = readValue(text, 0); read; read = readValue(text, read.end + 2)) {
    values.push(read.value);
    if (read.end === text.length) return values;
    if (read.value.kind !== 'pair' || !text.startsWith(', ', read.end)) break;
  }
  return undefined;
}

/** Whether it is plainly a value, and could not be prose. */
export const isLiteral = (value: Written): boolean =>
  value.kind === 'words'
    ? value.text.startsWith('/')
    : !('label' in value) || !value.label.includes(' ');
