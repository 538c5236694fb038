// Tells where one input ends and the next begins, among lines of code and of commands.
const COMMAND = /^\s*\.([a-z][\w:-]*)(?:\s+(.*))?$/i;
/** In the middle of an input, any other line that starts with a dot goes on with a chain. */
const INTERRUPTING = /^\s*\.(break|clear|exit|help)\s*$/;
/** No statement starts so. Nor, in practice, does one with an indented sign and a space. */
const CONTINUING =
  /^\s*(?:\.(?!\d)|[?:,*%&|^=>]|!=|<[\s<=]|\/=?\s|(?:else|catch|finally|instanceof|in)(?![\w$]))|^\s+[+-]\s/;
/** It is part of a chain even if it has a mistake in it. */
const LINK = /^\s+\??\.[a-z_$]/i;

export function commandIn(line: string): { name: string; rest: string } | undefined {
  const [whole, name, rest = ''] = COMMAND.exec(line) ?? [];
  const isOneLine = !whole?.includes('\n');
  return name !== undefined && isOneLine ? { name, rest: rest.trim() } : undefined;
}

export const isInterrupting = (line: string): boolean => INTERRUPTING.test(line);

/** The first of the lines that has code, from where the comments before it end. */
export function firstCode(lines: Iterable<string>): string | undefined {
  let isInComment = false;
  for (const line of lines) {
    const rest: string = (isInComment ? `/*${line}` : line).replace(/^(\s*\/\*.*?\*\/)+/, '');
    isInComment = /^\s*\/\*/.test(rest);
    if (!isInComment && !/^\s*(\/\/|$)/.test(rest)) return rest;
  }
  return undefined;
}

export class InputEnds {
  constructor(
    private readonly ask: {
      isUnfinished(code: string): Promise<boolean>;
      commandNames(): Promise<string[]>;
    },
  ) {}

  async isUnfinished(code: string): Promise<boolean> {
    return !!code.trim() && this.ask.isUnfinished(code);
  }

  /** Whether a line belongs to the code before it, though that is whole without it. */
  async continues(code: string, line: string): Promise<boolean> {
    if (!CONTINUING.test(line) || !firstCode(code.split('\n'))) return false;
    if (await this.isKnownCommand(line)) return false;
    // The parser gets as far as the open comment only if nothing before it is wrong.
    return LINK.test(line) || this.ask.isUnfinished(`${code}\n${line}\n/*`);
  }

  /** How many of a block's lines make its first input: a command, or all the code up to one. */
  async lengthOfFirst(lines: readonly string[]): Promise<number> {
    if (commandIn(lines[0]!)) return 1;
    for (const [at, line] of lines.entries()) {
      if (!(await this.isKnownCommand(line))) continue;
      if (!(await this.isUnfinished(lines.slice(0, at).join('\n')))) return at;
    }
    return lines.length;
  }

  private async isKnownCommand(line: string): Promise<boolean> {
    const name = commandIn(line)?.name;
    const names = name === undefined ? [] : await this.ask.commandNames();
    return names.some((each) => each.split(' ')[0] === name || each.startsWith(`${name}:`));
  }
}
