// Tells Gloss's plugin in the TypeScript server where an untitled file's packages are.
import * as vscode from 'vscode';

interface TypeScriptFeatures {
  getAPI(version: 0): { configurePlugin(name: string, configuration: object): void } | undefined;
}

export function followScratchFiles(scratchFolder: string): vscode.Disposable[] {
  let told: string | undefined;
  async function tell(): Promise<void> {
    const isScratch = ({ isUntitled, languageId }: vscode.TextDocument): boolean =>
      isUntitled && /^(java|type)script/.test(languageId);
    const open = vscode.workspace.workspaceFolders ?? [];
    const folders = [scratchFolder, ...open.map(({ uri }) => uri.fsPath)];
    if (told === folders.join() || !vscode.workspace.textDocuments.some(isScratch)) return;
    told = folders.join();
    const features = await vscode.extensions
      .getExtension<TypeScriptFeatures | undefined>('vscode.typescript-language-features')
      ?.activate();
    features?.getAPI(0)?.configurePlugin('gloss-typescript-plugin', { folders });
  }
  // Without that extension there are no types to be wrong.
  const update = (): void => void tell().catch(() => {});
  update();
  return [
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidChangeWorkspaceFolders(update),
  ];
}
