// Where a console's inputs come from and its output goes: what a terminal and a pipe have in common.
export interface Streams {
  input: NodeJS.ReadableStream & { setRawMode?(isRaw: boolean): unknown };
  output: NodeJS.WritableStream & { columns?: number; rows?: number };
  errors: NodeJS.WritableStream;
}

/** Ctrl+C and Ctrl+D at a prompt, and the end of the input for good. */
export type Key = 'cancel' | 'end' | 'closed';
export type Reply = string | { key: Key; hadText?: boolean };

/** What stands before each line of an input but the first. */
export const NEXT_PROMPT = '... ';

export interface Lines {
  /** A command, or code that is whole. */
  readInput(prompt: string): Promise<Reply>;
  /** Any lines, up to the end of the input or Ctrl+D. */
  readBlock(): Promise<Reply>;
  /** One line for a program. Its question comes on top of the console's own prompt. */
  readAnswer(prompt: string, withdrawn: AbortSignal): Promise<Reply>;
  /** Forgets the input that a command came in the middle of. */
  dropUnfinished(): void;
  write(text: string, isError?: boolean): void;
  /** As `write`, on lines of its own. */
  say(text: string, isError?: boolean): void;
  close(): void;
}
