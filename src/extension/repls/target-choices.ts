import type * as vscode from 'vscode';
import type { Endpoint } from '../../engine/attach/endpoint-files';

const KEY = 'targets';

/** An application by its title, or by its side once that is gone. `worker` is none. */
export type Choice = 'worker' | { title: string; side?: string };

/** As it is kept in the workspace's state. */
interface Stored {
  version: 1;
  files: Record<string, Choice>;
}

export const choiceOf = ({ title, served }: Endpoint): Choice => ({ title, side: served?.side });

/** Where the user wants each file evaluated. It outlasts the window. */
export class TargetChoices {
  constructor(
    private readonly state: vscode.Memento,
    private readonly onChange: () => void,
  ) {}

  has(file: string): boolean {
    return Object.hasOwn(this.#files, file);
  }

  async set(file: string, choice: Choice): Promise<void> {
    await this.state.update(KEY, {
      version: 1,
      files: { ...this.#files, [file]: choice },
    } satisfies Stored);
    this.onChange();
  }

  /** Nothing for the worker. `running` are those of `attached` that run the file. */
  among<Owner extends { application?: Endpoint; takesAll?: boolean }>(
    file: string,
    running: readonly Owner[],
    attached: readonly Owner[],
  ): Owner | undefined {
    const choice = this.has(file) ? this.#files[file] : undefined;
    if (!choice || running[0]?.takesAll) return running[0];
    if (choice === 'worker') return undefined;
    return (
      attached.find(({ application }) => application!.title === choice.title) ??
      running.find(({ application }) => application!.served?.side === choice.side) ??
      running[0]
    );
  }

  get #files(): Stored['files'] {
    return this.state.get<Stored>(KEY)?.files ?? {};
  }
}
