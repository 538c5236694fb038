import type * as vscode from 'vscode';

const KEY = 'watches';

/** As it is kept in the workspace's state. */
interface Stored {
  version: 1;
  files: Record<string, string[]>;
}

/** The expressions that are pinned in each file. They outlast the window. */
export class Watches {
  constructor(private readonly state: vscode.Memento) {}

  of(file: string): readonly string[] {
    return this.#files[file] ?? [];
  }

  add(file: string, expression: string): Thenable<void> {
    return this.#set(file, [...new Set([...this.of(file), expression])]);
  }

  remove(file: string, expression: string): Thenable<void> {
    return this.#set(
      file,
      this.of(file).filter((each) => each !== expression),
    );
  }

  get #files(): Stored['files'] {
    return this.state.get<Stored>(KEY)?.files ?? {};
  }

  #set(file: string, expressions: string[]): Thenable<void> {
    const entries = Object.entries({ ...this.#files, [file]: expressions });
    const files = Object.fromEntries(entries.filter(([, each]) => each.length > 0));
    return this.state.update(KEY, { version: 1, files } satisfies Stored);
  }
}
