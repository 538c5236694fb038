import type { ErrorReport } from './host-types';

const indented = (text: string): string => text.replace(/^(?=.)/gm, '  ');

/** An error as plain text, with its properties, causes and members. */
export function stackText(error: ErrorReport): string {
  const { text, frames, properties = [], cause, members = [] } = error;
  const lines = frames.map(({ name, file, line, column }) => {
    const location = `${file}:${line}:${column}`;
    return `    at ${name ? `${name} (${location})` : location}\n`;
  });
  const nested = (label: string, inner: ErrorReport): string =>
    indented(`${label} ${stackText(inner)}`);
  return [
    `${text}\n`,
    ...lines,
    ...properties.map((property) => indented(`${property}\n`)),
    ...members.map((member, index) => nested(`[${index}]`, member)),
    cause ? nested('Caused by', cause) : '',
  ].join('');
}
