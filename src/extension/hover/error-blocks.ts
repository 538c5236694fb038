import type { ErrorReport } from '../../engine/api/host-types';
import type { Frame } from '../../engine/api/public-types';
import type { NoteAddress } from '../repls/repls';
import { type Block, commandLink, fenced, literal } from '../text/markdown';
import { errorChain, packageOf } from './error-chain';

const indent = '\u00a0'.repeat(4);
const longestComparison = 600;

export function errorBlocks(
  error: ErrorReport,
  address: NoteAddress,
  labelOf: (file: string) => string,
): Block[] {
  return errorChain(error).flatMap(({ heading, report }, link) => {
    const message = fenced(report.text, 'plaintext');
    const rows = foldPackages(report.frames).map((row) => {
      if ('packages' in row) {
        const frames = row.count === 1 ? '1 frame' : `${row.count} frames`;
        const label = `${frames} in ${[...row.packages].join(', ')}`;
        return `${indent}… ${commandLink(label, 'gloss.showStack', address, link)}`;
      }
      const { name, file, line, column } = row.frame;
      const label = `${labelOf(file)}:${line}:${column}`;
      const place = commandLink(label, 'gloss.openFrame', address, link, row.index);
      return `${indent}at ${name ? `${literal(name)} (${place})` : place}`;
    });
    return [
      { markdown: heading ? `**${heading}**\n${message}` : message },
      ...comparisonOf(report),
      ...(report.properties
        ? [{ markdown: fenced(report.properties.join('\n'), 'javascript') }]
        : []),
      ...(rows.length > 0 ? [{ markdown: rows.join('  \n'), hasLinks: true }] : []),
    ];
  });
}

/** Short values stand in the hover, unless its message has them as such. Others are for the diff. */
function comparisonOf({ comparison, message }: ErrorReport): Block[] {
  if (!comparison || /^(Expected|[-+] (Expected|actual))\b/m.test(message)) return [];
  const text = `Expected: ${comparison.expected}\nActual: ${comparison.actual}`;
  return text.length > longestComparison ? [] : [{ markdown: fenced(text, 'javascript') }];
}

type Row = { frame: Frame; index: number } | { packages: Set<string>; count: number };

function foldPackages(frames: readonly Frame[]): Row[] {
  const rows: Row[] = [];
  for (const [index, frame] of frames.entries()) {
    const name = packageOf(frame);
    const last = rows.at(-1);
    if (!name) {
      rows.push({ frame, index });
    } else if (last && 'packages' in last) {
      last.packages.add(name);
      last.count++;
    } else {
      rows.push({ packages: new Set([name]), count: 1 });
    }
  }
  return rows;
}
