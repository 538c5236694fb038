// Where a file runs in several targets, one pick chooses.
import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { isScript } from '../repls/documents';
import { folderOf, type Repls } from '../repls/repls';
import { choiceOf, type Choice } from '../repls/target-choices';
import { plainLabel } from '../text/plain-text';

/** False if the user has left without choosing. */
async function pickTarget(repls: Repls, document: vscode.TextDocument): Promise<boolean> {
  const running = repls.running(document);
  const owners = new Set([...running, ...repls.attachedIn(folderOf(document))]);
  const items: (vscode.QuickPickItem & { choice: Choice })[] = Array.from(owners, (owner) => ({
    label: plainLabel(owner.name),
    description: running.includes(owner) ? 'runs this file' : undefined,
    choice: choiceOf(owner.application!),
  }));
  if (!running[0]?.takesAll)
    items.push({
      label: 'Gloss’s own worker',
      description: 'apart from the application, with live mode',
      choice: 'worker',
    });
  const chosen = await vscode.window.showQuickPick(items, {
    placeHolder: 'Where to evaluate this file from now on',
  });
  if (chosen) await repls.choices.set(repls.names.fileOf(document), chosen.choice);
  return !!chosen;
}

/** Nothing if there is no need to ask. */
export function askForTarget(repls: Repls): Promise<boolean> | undefined {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || !isScript(document) || repls.choices.has(repls.names.fileOf(document)))
    return undefined;
  const [first, another] = repls.running(document);
  return another && !first!.takesAll ? pickTarget(repls, document) : undefined;
}

export const registerChooseTarget = (repls: Repls): vscode.Disposable =>
  registerCommand('gloss.chooseTarget', () => {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isScript(document)) throw new Error('Open the file to choose a target for.');
    return pickTarget(repls, document);
  });
