import * as vscode from 'vscode';
import type { FromPage } from '../../../protocol/picture-messages';
import type { FileNames } from '../../repls/documents';
import type { Subject, Viewer } from '../subject';
import { ProfileLenses } from './profile-lenses';
import type { Timings } from './read-profile';

export interface Profiled extends Timings {
  title: string;
  /** The .cpuprofile. */
  saved: vscode.Uri;
  /** Where the code is, which the panel must not cover. */
  column: vscode.ViewColumn | undefined;
}

/** A profile in the panel. Its lenses last as long as it is shown. */
export class ProfileSubject implements Subject {
  readonly #lenses: ProfileLenses;
  #isSent = false;

  constructor(
    private readonly names: FileNames,
    private readonly profiled: Profiled,
    private readonly subject: number,
    private readonly viewer: Viewer,
  ) {
    this.#lenses = new ProfileLenses(names, profiled.functions);
  }

  request(isNewPage = false): void {
    if ((this.#isSent && !isNewPage) || !this.viewer.isWatching()) return;
    this.#isSent = true;
    const { title, root } = this.profiled;
    const functions = this.profiled.functions.map(({ name, file, line, self, total }) => ({
      name,
      place: file ? `${this.names.labelOf(file)}:${line}` : '',
      isOwn: !!file && !/[\\/]node_modules[\\/]/.test(file),
      self,
      total,
    }));
    this.viewer.post({
      type: 'profile',
      subject: this.subject,
      profile: { title, functions, root },
    });
  }

  async receive(message: FromPage): Promise<void> {
    const { functions, saved, column: viewColumn } = this.profiled;
    if (message.type === 'openProfileFile')
      await vscode.commands.executeCommand('vscode.open', saved);
    const found = message.type === 'goToFunction' ? functions[message.index] : undefined;
    if (!found?.file) return;
    const at = new vscode.Position(Math.max(0, found.line - 1), Math.max(0, found.column - 1));
    const selection = new vscode.Range(at, at);
    await vscode.window.showTextDocument(this.names.uriOf(found.file), { viewColumn, selection });
  }

  dispose(): void {
    this.#lenses.dispose();
  }
}
