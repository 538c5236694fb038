// The one text that picked statements are compiled as.
import { SEPARATOR } from './marks';

/** With where each starts in it. */
export function pickedScript(picked: readonly { source: string; needsParentheses?: boolean }[]): {
  script: string;
  spans: { start: number }[];
} {
  let script = '';
  const spans = picked.map(({ source, needsParentheses }) => {
    script += needsParentheses ? `${SEPARATOR}(` : SEPARATOR;
    const start = script.length;
    script += `${source}\n${needsParentheses ? ');' : ';'}`;
    return { start };
  });
  return { script, spans };
}
