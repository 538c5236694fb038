import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { markPattern } from '../../protocol/marks';

const TOKEN = /[\w$]+|\S/g;

/** The mappings from marked code to that code without its marks, as far as that has lines. */
export function mappingsOfMarks(code: string, lineCount: number): string {
  const lines = code.split('\n', lineCount).map((text, line) => {
    const segments: SourceMapSegment[] = [];
    let [done, added] = [0, 0];
    const mapUpTo = (end: number): void => {
      for (const { index } of text.slice(done, end).matchAll(TOKEN))
        segments.push([done + index, 0, line, done + index - added]);
    };
    for (const { index, 0: whole, 1: replaced = '' } of text.matchAll(markPattern())) {
      mapUpTo(index);
      segments.push([index, 0, line, index - added]);
      done = index + whole.length;
      added += whole.length - replaced.length;
    }
    mapUpTo(text.length);
    return segments;
  });
  return encode(lines);
}
