// Whether an example's text states an outcome, and how to write one that does.
import { stripVTControlCharacters } from 'node:util';
import { quote } from '../../protocol/literal';
import type { WholeHit } from '../../protocol/whole-hits';
import type { ErrorReport } from '../api/host-types';
import { readPrinted, readValue } from './notation';
import type { Outcome } from './outcomes';
import { endOfLiterals, isRemark, type Before } from './remarks';
import { isSameValue } from './same-value';

/** How far into an example a reading has got, and what it read last. */
interface Reach {
  end: number;
  last: Before;
}

/** Gives each way in which the text at `start` can be read as it. */
type Part = (text: string, start: number) => Reach[];

const either =
  (...parts: Part[]): Part =>
  (text, start) =>
    parts.flatMap((part) => part(text, start));

const matching =
  (pattern: RegExp, last: Before = 'text'): Part =>
  (text, start) => {
    pattern.lastIndex = start;
    return pattern.test(text) ? [{ end: pattern.lastIndex, last }] : [];
  };

const inTurn =
  (parts: readonly Part[], separator: RegExp): Part =>
  (text, start) => {
    const skip = matching(separator);
    let reached = parts[0]?.(text, start) ?? [];
    for (const part of parts.slice(1)) {
      const starts = new Set(reached.flatMap(({ end }) => skip(text, end).map((gap) => gap.end)));
      reached = [...starts].flatMap((at) => part(text, at));
    }
    return reached;
  };

const NEXT_LINE = /\s*⏎\s*|\s+/y;
const NEXT_VALUE = /\s*[,;⏎]\s*|\s+/y;

/** A comment has one line, and cannot hold what would end it. */
const safe = (text: string): string =>
  text
    .replace(/\t/g, ' ')
    .replace(
      /[\p{Cc}\p{Bidi_Control}\u2028\u2029\ufeff]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .trim();

export const linesOf = (text: string): string[] =>
  stripVTControlCharacters(text)
    .split(/\r\n?|\n/)
    .map(safe)
    .filter(Boolean);

function verbatim(whole: string, last: Before = 'text'): Part {
  const lines = linesOf(whole).map(
    (line): Part =>
      (text, start) =>
        text.startsWith(line, start) ? [{ end: start + line.length, last }] : [],
  );
  return inTurn(lines, NEXT_LINE);
}

const ERROR = /^\w*Error(?:: .*?)?(?=$| \{ )/;

function valuePart(printed: string, isLogged: boolean): Part {
  // An error is in brackets where Node prints it without a stack.
  const forms = new Set([printed, printed.replace(ERROR, '[$&]')]);
  return either(...[...forms].map((form) => printedPart(form, isLogged)));
}

function printedPart(printed: string, isLogged: boolean): Part {
  const last = isLogged ? 'logged' : /\dn?$/.test(printed) ? 'number' : 'value';
  const values = readPrinted(printed);
  const parts = (values ?? []).map((value): Part => (text, start) => {
    const read = readValue(text, start);
    if (!read) return [];
    if (isSameValue(read.value, value)) return [{ end: read.end, last }];
    // In a sentence, backticks make code and not a string.
    const isCode = text[start] === '`' && /^ \p{L}/u.test(text.slice(read.end, read.end + 3));
    const code = isCode && text.slice(start + 1, read.end - 1);
    return code === printed ? [{ end: read.end, last: 'value' }] : [];
  });
  // What an object says of itself need not be in any notation.
  const isWords = !values || values[0]!.kind === 'words';
  const asPrinted = verbatim(printed, isWords ? 'logged' : last);
  return values?.[0]!.kind === 'string' ? parts[0]! : either(inTurn(parts, NEXT_VALUE), asPrinted);
}

function stringIn(printed: string): string | undefined {
  const value = /^['"`]/.test(printed) ? readPrinted(printed)?.[0] : undefined;
  return value?.kind === 'string' ? value.text : undefined;
}

function shownPart({ values: [printed = ''] }: WholeHit): Part {
  const string = stringIn(printed);
  // Without its quotes, a string must not pass for another value.
  const mayBeBare =
    !!string &&
    safe(string) === string &&
    endOfLiterals(string) === undefined &&
    !/^[[{<'"`]|^Symbol\(|^\d{4}-.*Z$/.test(string);
  return either(valuePart(printed, false), ...(mayBeBare ? [verbatim(string)] : []));
}

function loggedPart({ values, text = '' }: WholeHit): Part {
  const parts = values.map((printed) => {
    const string = stringIn(printed);
    return either(valuePart(printed, true), ...(string ? [verbatim(string)] : []));
  });
  const line = text.replace(/\r?\n$/, '');
  const readings = values.length
    ? [inTurn(parts, NEXT_VALUE)]
    : [valuePart(quote(line), true), ...(/^[[{]/.test(line) ? [valuePart(line, true)] : [])];
  return either(...readings, verbatim(text));
}

function thrownPart({ name, message, text: whole }: ErrorReport, note: string): Part {
  const said = valuePart(quote(message), true);
  const told = either(
    ...[whole, `${name}: ${message}`, `[${name}: ${message}]`].map((each) => verbatim(each)),
    // Of a message of several lines, the note has one.
    ...(note.includes('…') ? [] : [verbatim(note)]),
    verbatim(name, 'logged'),
    inTurn([verbatim(`${name}:`), said], /\s*/y),
    inTurn([verbatim(`${name}(`), said, verbatim(')', 'logged')], /\s*/y),
  );
  // Only words that speak of an error can stand for one without its name.
  const heads = [message, message.replace(/:[^]*/, '')].filter(
    (head) => /\berror\b/i.test(head) && /^\p{L}/u.test(head),
  );
  return either(
    told,
    ...heads.map((head) => verbatim(head)),
    inTurn(
      [matching(/(?:throws?|uncaught):?(?: an?| new)?/iy), either(told, said, verbatim(message))],
      /\s+/y,
    ),
    matching(/[Tt]hrows?(?:(?: an)? (?:error|exception)| an Error)?!?/y, 'logged'),
  );
}

function partOf(outcome: Outcome): Part {
  if (outcome.kind === 'unknown') return either();
  if (outcome.kind === 'error') return thrownPart(outcome.error, outcome.note);
  return inTurn(outcome.hits.map(outcome.kind === 'log' ? loggedPart : shownPart), NEXT_VALUE);
}

/** Where the value ends in the text, if it states the outcome and only a remark follows. */
export function endIfMet(text: string, outcome: Outcome): number | undefined {
  const ends = partOf(outcome)(text, text.search(/\S|$/))
    .filter(({ end, last }) => isRemark(text, end, last))
    .map(({ end }) => end);
  return ends.length ? Math.max(...ends) : undefined;
}

const oneLine = (text: string): string => linesOf(text).join(' ⏎ ');

/** A string's own escapes and spaces are kept. */
const valueText = (printed: string): string => {
  const string = printed.includes('\n') ? stringIn(printed) : undefined;
  if (string !== undefined) return safe(quote(string));
  return readPrinted(printed) ? linesOf(printed).join(' ') : oneLine(printed);
};

function logText({ values, text = '' }: WholeHit): string {
  const plain = (string: string): string =>
    oneLine(string) === string && /^(?!.*(^|\s)\/\/)./.test(string) ? string : safe(quote(string));
  if (!values.length) return plain(text.replace(/\r?\n$/, ''));
  const words = values.map((printed) => {
    const string = stringIn(printed);
    return string === undefined ? valueText(printed) : plain(string);
  });
  return words.join(' ');
}

/** All of an outcome, on one line. */
export function textOf(outcome: Outcome): string | undefined {
  if (outcome.kind === 'unknown') return undefined;
  if (outcome.kind === 'error') return oneLine(outcome.error.text);
  const texts = outcome.hits.map((hit) =>
    outcome.kind === 'log' ? logText(hit) : valueText(hit.values[0] ?? ''),
  );
  // The hits of `const a = …, b = …` have commas of their own.
  return texts.join(/^[\w$]+ = /.test(texts[0] ?? '') ? '; ' : ', ');
}
