// A value as a console prints it: by Node's own `inspect`, as in Node's REPL.
import { cut } from '../../protocol/cut';
import { OUTPUT_BURST } from '../../protocol/limits';
import type { Printing } from '../../protocol/worker-messages';
import { inspect } from '../inspection';
import { withProjectPreviews } from '../values/custom-text';
import { fullText } from '../values/preview';

function table(rows: readonly Record<string, string>[]): string[] {
  const columns = Object.keys(rows[0] ?? {});
  const lines = [columns, ...Array.from(rows, (row) => columns.map((column) => row[column]!))];
  const widths = columns.map((_, at) => Math.max(...lines.map((cells) => cells[at]!.length)));
  return lines.map((cells) =>
    cells
      .map((cell, at) => cell.padEnd(widths[at]!))
      .join('  ')
      .trimEnd(),
  );
}

function inspected(value: unknown, { depth, showsHidden, hasColours, width }: Printing): string {
  const options = {
    depth,
    showHidden: showsHidden,
    colors: hasColours,
    breakLength: width,
    showProxy: true,
  };
  try {
    return withProjectPreviews(() => inspect(value, options));
  } catch {
    // The value's own `inspect` threw, or the program has broken the built-ins that Node's needs.
    return fullText(value);
  }
}

export function printed(value: unknown, printing: Printing): string {
  const { form } = printing;
  if (printing.isAsHover) return fullText(value);
  if (form === 'value' || form === 'text') {
    const isText = form === 'text' && typeof value === 'string';
    return cut(isText ? value : inspected(value, printing), OUTPUT_BURST);
  }
  const found = value as never[] & { stopped?: string };
  if (!found.length) return found.stopped ?? 'Nothing was found.';
  return [
    ...(form === 'table' ? table(found) : found),
    ...(found.stopped ? [found.stopped] : []),
  ].join('\n');
}
