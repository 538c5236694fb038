// An error on one line. Of a message of several, it picks what says the most.
import { stripVTControlCharacters } from 'node:util';
import { cut } from '../../protocol/cut';
import { PREVIEW_LENGTH } from '../../protocol/limits';
import type { ErrorReport } from '../api/host-types';

const LENGTH = 2 * PREVIEW_LENGTH;

/** A quoted line of code, or the marks under one. */
const CODE_FRAME = /^\s*(>?\s*\d*\s*[|│]|[\s^~-]*\^[\s^~-]*$)/;

function issueText(issue: unknown): string | undefined {
  const { message, path, instancePath } = (issue ?? {}) as Record<string, unknown>;
  const where = Array.isArray(path) ? path.join('.') : (path ?? instancePath);
  if (typeof message !== 'string') return undefined;
  return typeof where === 'string' && where ? `${where}: ${message}` : message;
}

/** Validators give their list of issues as JSON. */
function issuesIn(message: string): string | undefined {
  try {
    const issues = (JSON.parse(message) as unknown[]).map(issueText);
    return issues.length && issues.every(Boolean) ? issues.join('; ') : undefined;
  } catch {
    return undefined;
  }
}

export function errorLine({ text, message }: ErrorReport): string {
  const issues = message.startsWith('[\n') && issuesIn(message);
  const told = stripVTControlCharacters(issues ? text.replace(message, () => issues) : text);
  const [first = '', ...rest] = told
    .replace(/\nRequire stack:[^]*/, '')
    .trim()
    .split(/\r?\n/);
  const lines = [first, ...rest.filter((line) => line.trim() && !CODE_FRAME.test(line))];
  const joined = (some: string[]): string => some.map((line) => line.trim()).join(' ');
  // Where a dump stands between them, the sentences are what tells the cause.
  const sentences = [first, ...lines.slice(1).filter((line) => /^[\p{L}`'"].* /u.test(line))];
  const isLong = joined(lines).length > LENGTH && sentences.length > 1;
  return cut(joined(isLong ? sentences : lines), LENGTH);
}
