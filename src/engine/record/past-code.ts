import type { PastCode } from '../../protocol/recording';
import { wordsOf } from '../../protocol/source-text';

const STRINGS = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g;
/** A call, an assignment, or what makes an object. To take too much for one only costs time. */
const MORE_THAN_READING =
  /[\p{ID_Continue}$)\]>.]\s*\(|(?<![\p{ID_Continue}$)\].]\s*)\[|[`{/]|\.\.\.|\+\+|--|(?<![=!<>])=(?!=)|(<<|>>)=|<\s*[a-z]\w*\s*[\w>]|\b(new|delete|await|yield|for|class)\b/u;

export function pastCodeOf(text: string): PastCode {
  const code = text.replace(STRINGS, '0');
  const words = [...wordsOf(code)];
  return MORE_THAN_READING.test(code) ? { words } : { words, levels: code.split(/[.[]/).length };
}
