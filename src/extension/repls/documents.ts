// How VS Code's documents and the engine's file names stand for each other.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Span } from '../../engine/api/public-types';
import type { Source } from '../../engine/api/source-types';

const languages = new Map<string, Source['language']>([
  ['javascript', 'js'],
  ['javascriptreact', 'jsx'],
  ['typescript', 'ts'],
  ['typescriptreact', 'tsx'],
  ['markdown', 'md'],
  ['vue', undefined],
  ['svelte', undefined],
]);

/** The engine knows a component by its file's extension. */
const extensionOf = ({ languageId }: vscode.TextDocument): string =>
  languages.has(languageId) && !languages.get(languageId) ? `.${languageId}` : '';

// A notebook's cell or Git's old version of a file has that file's path, but not its text.
const schemes = ['file', 'untitled'];

export const scriptSelector: vscode.DocumentFilter[] = schemes.flatMap((scheme) =>
  [...languages.keys()].map((language) => ({ scheme, language })),
);

/** Markdown and components count, for the sake of their fences and script blocks. */
export function isScript(document: vscode.TextDocument): boolean {
  const isKnown = schemes.includes(document.uri.scheme) && languages.has(document.languageId);
  return isKnown && (pathOf(document)?.toLowerCase().endsWith(extensionOf(document)) ?? true);
}

export function openScripts(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter((each) => !each.isClosed && isScript(each));
}

/** An untitled document has a path already when it was opened as a file that is yet to be saved. */
export function pathOf({ uri }: vscode.TextDocument): string | undefined {
  return path.isAbsolute(uri.fsPath) ? uri.fsPath : undefined;
}

export const rangeIn = (document: vscode.TextDocument, { start, end }: Span): vscode.Range =>
  new vscode.Range(document.positionAt(start), document.positionAt(end));

export class FileNames {
  constructor(readonly scratchFolder: string) {}

  fileOf(document: vscode.TextDocument): string {
    return (
      pathOf(document) ??
      path.join(this.scratchFolder, encodeURIComponent(document.uri.path) + extensionOf(document))
    );
  }

  sourceOf(document: vscode.TextDocument): Source {
    const file = this.fileOf(document);
    const source = { file, text: document.getText(), isDirty: document.isDirty };
    const nameTells = /\.(?:[cm]?[jt]s|[jt]sx|md)$/.test(file);
    return nameTells ? source : { ...source, language: languages.get(document.languageId) };
  }

  documentOf(file: string): vscode.TextDocument | undefined {
    return openScripts().find((document) => this.fileOf(document) === file);
  }

  uriOf(file: string): vscode.Uri {
    return this.documentOf(file)?.uri ?? vscode.Uri.file(file);
  }

  /** The short name by which the user knows a file. */
  labelOf(file: string): string {
    const inPackages = file.split(/[\\/]node_modules[\\/]/);
    if (inPackages.length > 1) return inPackages.at(-1) ?? file;
    if (path.dirname(file) === this.scratchFolder) return path.basename(file);
    return vscode.workspace.asRelativePath(vscode.Uri.file(file));
  }
}
