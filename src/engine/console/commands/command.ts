import path from 'node:path';
import type { CommandContext } from '../context';
import { splitWords } from '../split-words';

export interface Command {
  /** What follows its name. Without square brackets, it must be given. */
  takes?: string;
  help: string;
  run(console: CommandContext, rest: string): unknown;
}

export type Commands = Record<string, Command>;

/** All of `rest` is one name, whether or not it has quotes. */
export const fileOf = ({ host }: CommandContext, rest: string): string =>
  path.resolve(host.root, /^["']/.test(rest) ? splitWords(rest).join(' ') : rest);
