// Breaks a prompt and its input into the rows of a terminal.
import { NEXT_PROMPT } from '../lines';
import { cutToWidth, fitting, printable, widthOfCharacter } from '../text-width';

export interface View {
  prompt: string;
  /** Stands before each line but the first. */
  nextPrompt: typeof NEXT_PROMPT | '';
  text: string;
  cursor: number;
  /** Faint, after the text: what Tab would add. */
  suggestion?: string;
  /** On a row of its own, under the text. */
  preview?: string;
}

export interface Row {
  text: string;
  width: number;
}

export interface Layout {
  rows: Row[];
  /** `before` is the part of its row that is to the left of it. */
  cursor: { row: number; before: string };
}

/** A program's prompt may have colours, which take no room. */
// oxlint-disable-next-line no-control-regex
const PIECE = /\x1b\[[\d;]*m|[^]/gu;
// oxlint-disable-next-line no-control-regex
const NOT_A_COLOUR = /\x1b\[[\d;?]*[A-Za-ln-z]|(?!\x1b\[[\d;]*m)\p{Cc}/gu;

const faint = (text: string): string => `\x1b[2m${text}\x1b[22m`;

export const plainPrompt = (prompt: string): string =>
  prompt.replaceAll('\t', ' ').replace(NOT_A_COLOUR, '');

/** Each line with its prompt, for the terminal to wrap. */
export const linesOf = ({ prompt, nextPrompt, text }: View): string[] =>
  text.split('\n').map((line, at) => (at ? nextPrompt : plainPrompt(prompt)) + printable(line));

export function layOut(view: View, columns: number, hasColours: boolean): Layout {
  const { text, suggestion, preview } = view;
  const rows: Row[] = [];
  let row: Row = { text: '', width: 0 };
  const newRow = (): void => void rows.push((row = { text: '', width: 0 }));
  const add = (part: string): void => {
    for (const [piece] of part.matchAll(PIECE)) {
      const width = piece.startsWith('\x1b') ? 0 : widthOfCharacter(piece);
      if (row.width + width > columns) newRow();
      row.text += piece;
      row.width += width;
    }
  };
  const addLines = (lines: readonly string[]): void => {
    for (const line of lines) {
      newRow();
      add(line);
    }
  };

  addLines(linesOf({ ...view, text: text.slice(0, view.cursor) }));
  const [restOfLine = '', ...later] = text.slice(view.cursor).split('\n').map(printable);
  const [next = ' '] = restOfLine;
  if (row.width + Math.max(1, widthOfCharacter(next)) > columns) newRow();
  const cursor = { row: rows.length - 1, before: row.text };
  add(restOfLine);
  addLines(later.map((line) => view.nextPrompt + line));
  // Without colours it would pass for typed text.
  if (suggestion && hasColours)
    row.text += faint(fitting(printable(suggestion), columns - row.width).join(''));
  if (preview !== undefined) {
    const shown = cutToWidth(`${hasColours ? '' : '// '}${printable(preview)}`, columns - 1);
    newRow();
    add(hasColours ? faint(shown) : shown);
  }
  return { rows, cursor };
}
