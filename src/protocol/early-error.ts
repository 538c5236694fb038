import { LineIndex, SCRIPT_BREAKS } from './line-index';

/** Where in `code` V8 found a syntax error. Node puts that before the stack, with a row of carets. */
export function positionOfEarlyError({ stack = '' }: Error, code: string): number {
  const [, line = '1', indent = ''] = /:(\d+)\n.*\n([ \t]*)/.exec(stack) ?? [];
  return new LineIndex(code, SCRIPT_BREAKS).offsetAt(Number(line), indent.length + 1);
}
