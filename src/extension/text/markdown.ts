import { stripAnsi } from './ansi-filter';
import { oneLine } from './plain-text';

/** A part of a hover. Only a part with `hasLinks` may run commands. */
export interface Block {
  markdown: string;
  hasLinks?: boolean;
}

/** The commands that a hover's link can run. */
export const linkCommands = [
  'gloss.copyNote',
  'gloss.copyNoteAsJson',
  'gloss.insertNote',
  'gloss.openFrame',
  'gloss.showStack',
  'gloss.showComparison',
  'gloss.installPackage',
  'gloss.setVariable',
  'gloss.acceptOffer',
  'gloss.forgetRecord',
  'gloss.inspect',
  'gloss.search',
  'gloss.showPicture',
  'gloss.goToFunction',
  'gloss.goToMoment',
  'gloss.editValue',
  'gloss.listChanges',
  'gloss.compareValue',
] as const;

export function fenced(text: string, language: 'javascript' | 'plaintext'): string {
  const plain = stripAnsi(text);
  const longestRun = (plain.match(/`+/g) ?? []).reduce((n, run) => Math.max(n, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}${language}\n${plain}\n${fence}`;
}

/** Escapes all punctuation: Markdown also makes links of bare addresses. */
export function literal(text: string): string {
  return oneLine(text).replace(/[!-/:-@[-`{-~]/g, '\\$&');
}

export function commandLink(
  label: string,
  command: (typeof linkCommands)[number],
  ...ids: (object | number)[]
): string {
  return `[${literal(label)}](command:${command}?${encodeURIComponent(JSON.stringify(ids))})`;
}
