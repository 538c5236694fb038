/** At most `length` characters, the last an ellipsis if any were dropped. */
export function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  // The round trip makes a copy: a slice would keep all of a huge string alive.
  const kept = JSON.parse(JSON.stringify(text.slice(0, length - 1))) as string;
  return `${kept.replace(/[\ud800-\udbff]$/, '')}…`;
}
