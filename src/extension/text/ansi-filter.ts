/* oxlint-disable no-control-regex -- Control characters are this module's subject. */

// ECMA-48: a control sequence, a command string (titles, links), or a short escape.
const sequence =
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)|\x1b[ -/]*[0-~]/g;
const unfinished = /(?:(?:\x1b\[|\x9b)[0-?]*[ -/]*|\x1b[\]PX^_][^\x07\x1b\n]*\x1b?|\x1b[ -/]*)$/;
const leftOver = /[\x07\x1b]/g;

/** Past this length it is no code, and holding it back would hide output. */
const longestSequence = 4096;

export function stripAnsi(text: string): string {
  return text.replace(sequence, '').replace(leftOver, '');
}

/** Removes ANSI codes from one stream, in which a chunk can end in the middle of a code. */
export class AnsiFilter {
  #held = '';

  push(chunk: string): string {
    const text = this.#held + chunk;
    this.#held = unfinished.exec(text.slice(-longestSequence))?.[0] ?? '';
    return stripAnsi(text.slice(0, text.length - this.#held.length));
  }
}
