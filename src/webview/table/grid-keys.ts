/** Row -1 is the heading, and column 0 the rows' indices. */
export interface Cursor {
  row: number;
  column: number;
}

/** Where a key takes the cursor, if it is one that moves it. */
export function cursorAfter(
  { key, ctrlKey, metaKey, altKey }: KeyboardEvent,
  { row, column }: Cursor,
  last: Cursor,
  pageRows: number,
): Cursor | undefined {
  if (altKey) return undefined;
  const far: Record<string, Cursor> = {
    Home: { row: 0, column },
    End: { row: last.row, column },
    ArrowUp: { row: 0, column },
    ArrowDown: { row: last.row, column },
  };
  const near: Record<string, Cursor> = {
    ArrowUp: { row: row - 1, column },
    ArrowDown: { row: row + 1, column },
    ArrowLeft: { row, column: column - 1 },
    ArrowRight: { row, column: column + 1 },
    PageUp: { row: Math.max(0, row - pageRows), column },
    PageDown: { row: row + pageRows, column },
    Home: { row, column: 0 },
    End: { row, column: last.column },
  };
  const next = (ctrlKey || metaKey ? far : near)[key];
  return (
    next && {
      row: Math.max(-1, Math.min(next.row, last.row)),
      column: Math.max(0, Math.min(next.column, last.column)),
    }
  );
}
