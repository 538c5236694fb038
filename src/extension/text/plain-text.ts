import { stripAnsi } from './ansi-filter';

/** Text for a place that has one line, with nothing in it that would break or reorder the line. */
export function oneLine(text: string): string {
  return stripAnsi(text)
    .replace(/\r\n|[\n\r\u2028\u2029]/g, ' ⏎ ')
    .replaceAll('\t', ' ')
    .replace(
      /[\p{Cc}\p{Bidi_Control}]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

/**
 * Notifications make a link of `[text](command:…)`, and quick picks an icon of `$(name)`. The first
 * has no escape, so a zero-width space breaks up both.
 */
export function plainLabel(text: string): string {
  return text.replace(/([\]$])\(/g, '$1\u200b(');
}
