import type { ErrorReport } from './host-types';

/** An error as plain text, with its causes and members. */
export function stackText({ text, frames, cause, members = [] }: ErrorReport): string {
  const lines = frames.map(({ name, file, line, column }) => {
    const location = `${file}:${line}:${column}`;
    return `    at ${name ? `${name} (${location})` : location}\n`;
  });
  const nested = (label: string, error: ErrorReport): string =>
    `${label} ${stackText(error)}`.replace(/^(?=.)/gm, '  ');
  return [
    `${text}\n`,
    ...lines,
    ...members.map((member, index) => nested(`[${index}]`, member)),
    cause ? nested('Caused by', cause) : '',
  ].join('');
}
