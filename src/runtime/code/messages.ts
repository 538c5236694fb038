// V8 makes its messages from compiled code. This puts the source's words back.
import { SIGIL as S, withoutMarks } from '../../protocol/marks';
import { types } from '../inspection';
import { isObject, realm } from '../realm';

const domException = realm.global.DOMException?.prototype as object | undefined;

const NAME = '([\\p{ID_Continue}$]+)';
const CALL = '\\(\\.\\.\\.\\)';
const UNNAMED = '(intermediate value)';

const decode = (_: string, hex: string): string => decodeURIComponent(hex.replace(/../g, '%$&'));

type Mending = [pattern: string, words: string | typeof decode];

const MENDINGS: Mending[] = [
  // A live comment's call, and the recorder's, carry the expression that they wrap.
  [`${S}${S}p\\d+\\.${S}<(.*?)>${S}${CALL}`, '$1'],
  [`${S}${S}q([\\da-f]*)${CALL}`, decode],
  [`\\(${S}${NAME}\\.value \\?\\? ${S}\\1\\.read${CALL}\\)`, '$1'],
  [`${S}${NAME}\\.(?:(?:strict|sloppy)\\.value|(?:probe|preferModule)${CALL})`, '$1'],
  [`${S}${NAME}\\.holder${CALL}\\.`, ''],
  [`${S}[\\w.${S}]+(?:${CALL})? is not a function or its return value `, `${UNNAMED} `],
  [`${S}\\.import${CALL}`, 'import(...)'],
  [`${S}\\.meta\\b|${S}${S}[\\w.]+${CALL}`, UNNAMED],
];

/** An arrow function's text can end inside a mark, and then the message's own words follow. */
const LAST_MARK = / \/\*«(?![^]*\/\*[«»])[^]*?\*\/[^]*?(?= (?:is|could|has|must|cannot) |$)/;

/** V8 quotes a long function by its two ends, which may cut a mark in two. */
const CUT = /^(.*?)(?: \/\*«[^]*?)?\.\.\.<omitted>\.\.\.([^]*)$/s;

export function mendMessage(error: unknown): void {
  if (!isObject(error) || types.isProxy(error)) return;
  // `structuredClone` quotes a function too.
  const message: unknown =
    Reflect.getPrototypeOf(error) === domException
      ? Reflect.get(domException!, 'message', error)
      : types.isNativeError(error) && Reflect.getOwnPropertyDescriptor(error, 'message')?.value;
  if (typeof message === 'string' && message.includes(S))
    Reflect.defineProperty(error, 'message', { value: mended(message), configurable: true });
}

function mended(message: string): string {
  const [, start, end] = CUT.exec(message) ?? [];
  const plain =
    start === undefined
      ? withoutMarks(message.replace(LAST_MARK, '$&/*»*/'))
      : `${start}...<omitted>...${end!.replace(/^\*\//, '')}`;
  return MENDINGS.reduce(
    (text, [pattern, words]) => text.replace(new RegExp(pattern, 'gu'), words as string),
    plain,
  );
}
