import * as vscode from 'vscode';
import type { Console } from '../../engine/console/console';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { isScript } from '../repls/documents';
import { activeFolder, type Repls } from '../repls/repls';
import { plainLabel } from '../text/plain-text';
import { ConsoleTerminal } from './console-terminal';

export function registerConsole(repls: Repls): vscode.Disposable[] {
  const consoles = new Set<ConsoleTerminal>();

  /** A Repl has one, which moves to the scope of the file that it is asked for from. */
  async function open(): Promise<Console> {
    const document = vscode.window.activeTextEditor?.document;
    const file = document && isScript(document) ? repls.names.fileOf(document) : undefined;
    const owner = file ? repls.use(document!) : repls.useFolder(activeFolder());
    await owner.repl.console.commands();
    const scope = await owner.repl.console.findScope(file ?? 'main', false);
    const shown =
      [...consoles].find((each) => each.owner === owner) ??
      new ConsoleTerminal(owner, repls.names, scope);
    consoles.add(shown);
    shown.terminal.show();
    const console = await shown.opened;
    if (file) console.switchTo(scope);
    return console;
  }

  async function runProjectCommand(): Promise<void> {
    const commands = await repls.useFolder(activeFolder()).repl.console.commands();
    if (!commands.length) {
      const message =
        'This project has no commands. A setup file, named by gloss.preload, adds them with gloss.command.';
      return void vscode.window.showInformationMessage(message);
    }
    const items = commands.map(({ name, help }) => ({
      label: name,
      description: plainLabel(help),
    }));
    const chosen = await vscode.window.showQuickPick(items, {
      placeHolder: 'A command of this project',
      matchOnDescription: true,
    });
    const args =
      chosen &&
      (await vscode.window.showInputBox({
        title: chosen.label,
        prompt: 'Its arguments, if it takes any.',
      }));
    if (chosen && args !== undefined) (await open()).type(`.${chosen.label} ${args}`.trimEnd());
    return undefined;
  }

  const closeThose = (test: (shown: ConsoleTerminal) => boolean): void => {
    for (const shown of consoles)
      if (test(shown) && consoles.delete(shown)) shown.terminal.dispose();
  };

  return [
    registerCommand('gloss.openConsole', () => requireTrust() && open()),
    registerCommand('gloss.runProjectCommand', () => requireTrust() && runProjectCommand()),
    vscode.window.onDidCloseTerminal((closed) => closeThose(({ terminal }) => terminal === closed)),
    repls.onRemoval(() => closeThose(({ owner }) => !repls.all.includes(owner))),
    new vscode.Disposable(() => closeThose(() => true)),
  ];
}
