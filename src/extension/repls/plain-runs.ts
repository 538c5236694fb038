// Notices a dev server that has been started in one of the window's terminals without Gloss.
import * as vscode from 'vscode';

const DEV_COMMAND =
  /^(?:\w+=\S+\s+)*(?:(?:npm|pnpm|yarn|bun)\s+(?:run\s+)?(?:dev|start|serve)(?:\s|$)|(?:(?:npx|pnpm|yarn)\s+)?(?:vite(?:\s+(?:dev|serve|-).*)?$|next\s+dev|nodemon|tsx\s+watch))/;

export class PlainRuns implements vscode.Disposable {
  readonly #running = new Set<vscode.Terminal | vscode.TaskExecution>();
  readonly #change = new vscode.EventEmitter<void>();
  readonly #listeners: vscode.Disposable[];

  readonly onChange = this.#change.event;

  constructor() {
    const mark = (run: vscode.Terminal | vscode.TaskExecution, isDev: boolean): void => {
      this.#running[isDev ? 'add' : 'delete'](run);
      this.#change.fire();
    };
    this.#listeners = [
      this.#change,
      vscode.window.onDidStartTerminalShellExecution(({ terminal, execution }) =>
        mark(terminal, DEV_COMMAND.test(execution.commandLine.value.trim())),
      ),
      vscode.window.onDidEndTerminalShellExecution(({ terminal }) => mark(terminal, false)),
      vscode.window.onDidCloseTerminal((terminal) => mark(terminal, false)),
      vscode.tasks.onDidStartTask(({ execution }) => {
        const { type, script } = execution.task.definition;
        mark(execution, DEV_COMMAND.test(`${type} run ${String(script)}`));
      }),
      vscode.tasks.onDidEndTask(({ execution }) => mark(execution, false)),
    ];
  }

  get hasAny(): boolean {
    return this.#running.size > 0;
  }

  dispose(): void {
    for (const listener of this.#listeners) listener.dispose();
  }
}
