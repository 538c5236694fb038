import { withoutColours } from '../inspection';

/** The rows of a table that `console.table` has drawn, as objects on one line. Nothing for other text. */
export function tableLine(drawn: string): string | undefined {
  const [head, ...rows] = withoutColours(drawn)
    .split('\n', 40)
    .filter((line) => /^\s*│.*│$/.test(line))
    .map((line) =>
      line
        .trim()
        .slice(1, -1)
        .split(' │ ')
        .map((cell) => cell.trim()),
    );
  if (!head) return undefined;
  const texts = rows.map(([index, ...cells], at) => {
    const parts = cells.flatMap((cell, column) => {
      const name = head[column + 1] ?? '';
      return cell ? [name === 'Values' || name === 'Value' ? cell : `${name}: ${cell}`] : [];
    });
    const isBare = parts.length === 1 && cells.includes(parts[0]!);
    const text = isBare ? parts[0]! : `{ ${parts.join(', ')} }`;
    return index === String(at) ? text : `${index}: ${text}`;
  });
  return texts.join(', ') || '(no rows)';
}
