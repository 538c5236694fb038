import { existsSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import * as vscode from 'vscode';
import type { ScopeInfo } from '../../engine/api/console-types';
import { Console } from '../../engine/console/console';
import { appendix } from '../../engine/text/write-text';
import type { FileNames } from '../repls/documents';
import type { FolderRepl } from '../repls/repls';

async function append(names: FileNames, file: string, code: string): Promise<void> {
  const uri = names.uriOf(file);
  const isNew = uri.scheme === 'file' && !existsSync(file);
  const document = isNew ? undefined : await vscode.workspace.openTextDocument(uri);
  const text = document?.getText() ?? '';
  const edit = new vscode.WorkspaceEdit();
  if (isNew) edit.createFile(uri);
  edit.insert(
    uri,
    document?.positionAt(text.length) ?? new vscode.Position(0, 0),
    appendix(text, code),
  );
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`${file} cannot be changed.`);
}

/** A console in one of VS Code's terminals. */
export class ConsoleTerminal {
  readonly terminal: vscode.Terminal;
  /** There is none until VS Code has opened the terminal. */
  readonly opened: Promise<Console>;

  constructor(
    readonly owner: FolderRepl,
    names: FileNames,
    scope: ScopeInfo,
  ) {
    const written = new vscode.EventEmitter<string>();
    const closed = new vscode.EventEmitter<void>();
    const input = new PassThrough();
    const write = (text: string, _: unknown, done: () => void): void => {
      written.fire(text.replace(/\r?\n/g, '\r\n'));
      done();
    };
    const output = Object.assign(new Writable({ decodeStrings: false, write }), {
      columns: 80,
      rows: 24,
    });
    const resize = (size: vscode.TerminalDimensions | undefined): void => {
      output.columns = size?.columns ?? output.columns;
      output.rows = size?.rows ?? output.rows;
      output.emit('resize');
    };
    let onOpen: (console: Console) => void;
    this.opened = new Promise((resolve) => (onOpen = resolve));
    const open = (size: vscode.TerminalDimensions | undefined): void => {
      resize(size);
      const { application, repl, folder } = owner;
      const where = application
        ? `Attached to ${application.title} (${application.pid})`
        : `Gloss on Node ${repl.status.nodeVersion}`;
      output.write(`${where}. Type .help for help.\n`);
      const console = new Console(
        repl,
        {
          input,
          output,
          errors: output,
          root: application?.root ?? folder?.uri.fsPath ?? names.scratchFolder,
          env: process.env,
          isTerminal: true,
          hasColours: true,
          append: (file, code) => append(names, file, code),
          onQuestion: () => this.terminal.show(),
        },
        scope,
      );
      void console.ended.then(() => {
        console.close();
        closed.fire();
      });
      onOpen(console);
    };
    this.terminal = vscode.window.createTerminal({
      name: `Gloss: ${owner.name}`,
      iconPath: new vscode.ThemeIcon(owner.application ? 'plug' : 'symbol-variable'),
      isTransient: true,
      pty: {
        onDidWrite: written.event,
        onDidClose: closed.event,
        open,
        close: () => void this.opened.then((console) => console.close()),
        handleInput: (text: string) => input.write(text),
        setDimensions: resize,
      },
    });
  }
}
