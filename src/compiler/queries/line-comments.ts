import type { Dialect } from '../../protocol/code';
import { SEPARATOR } from '../../protocol/marks';
import type { Span } from '../../protocol/span';
import { oxc } from '../syntax/oxc';

/** Each fence of a Markdown file is parsed apart, so that an error in one hides no comment of another. */
export function lineComments(text: string, { language }: Dialect): Span[] {
  let shift = -SEPARATOR.length;
  return text.split(SEPARATOR).flatMap((part) => {
    const from = (shift += SEPARATOR.length);
    shift += part.length;
    const result = oxc('parser').parseSync('source', part, {
      lang: language === 'js' ? 'jsx' : language,
      sourceType: 'module',
    });
    // Reading the tree's text frees its native memory.
    void result.program;
    return result.comments.map(({ start, end }) => ({ start: from + start, end: from + end }));
  });
}
