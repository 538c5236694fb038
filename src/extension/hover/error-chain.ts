import type { ErrorReport } from '../../engine/api/host-types';
import type { Frame } from '../../engine/api/public-types';

export interface ChainLink {
  /** How this error belongs to the first, which has no heading. */
  heading?: string;
  report: ErrorReport;
}

/** An error, then its members and its cause, and theirs, in the order in which they are shown. */
export function errorChain(report: ErrorReport, heading?: string, path = ''): ChainLink[] {
  const members = report.members ?? [];
  return [
    { heading, report },
    ...members.flatMap((member, index) => {
      const number = `${path}${index + 1}`;
      return errorChain(member, `Error ${number} of ${path}${members.length}`, `${number}.`);
    }),
    ...(report.cause ? errorChain(report.cause, causeHeading(report, path), path) : []),
  ];
}

function causeHeading({ members }: ErrorReport, path: string): string {
  if (!members?.length) return 'Caused by';
  // After a list of members, "Caused by" alone would read as the last one's cause.
  return path ? `Error ${path.slice(0, -1)} caused by` : 'All caused by';
}

export function packageOf({ file }: Frame): string | undefined {
  const inPackage = /.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file);
  return inPackage?.[1]?.replace('\\', '/');
}

/** The whole chain as plain text, laid out as Node prints a stack. */
export function errorText(error: ErrorReport): string {
  return errorChain(error)
    .flatMap(({ heading, report }) => [
      heading ? `${heading}: ${report.text}` : report.text,
      ...report.frames.map(({ name, file, line, column }) => {
        const place = `${file}:${line}:${column}`;
        return `    at ${name ? `${name} (${place})` : place}`;
      }),
      ...(report.properties ?? []).map((property) => property.replace(/^/gm, '  ')),
    ])
    .join('\n');
}
