import { mkdirSync } from 'node:fs';
import * as vscode from 'vscode';
import type { HostedRepl, MarginNote, Output } from '../../engine/host-types';
import { createRepl } from '../../engine/repl';
import { FileNames, openScripts, pathOf } from './documents';
import { readOptions } from './read-options';

export interface FolderRepl {
  readonly id: number;
  /** Absent for the Repl of untitled files and of files outside any folder. */
  readonly folder: vscode.WorkspaceFolder | undefined;
  readonly name: string;
  readonly repl: HostedRepl;
}

export interface OwnedNote {
  owner: FolderRepl;
  note: MarginNote;
}

/** All that a link may say about a note. */
export interface NoteAddress {
  repl: number;
  note: number;
}

export function addressOf({ owner, note }: OwnedNote): NoteAddress {
  return { repl: owner.id, note: note.id };
}

/** Owns the window's Repls, and tells of their events as one. */
export class Repls {
  readonly names: FileNames;
  readonly #byFolder = new Map<string | undefined, FolderRepl>();
  readonly #notes = new vscode.EventEmitter<string>();
  readonly #output = new vscode.EventEmitter<{ owner: FolderRepl; output: Output }>();
  readonly #status = new vscode.EventEmitter<void>();
  readonly #removal = new vscode.EventEmitter<void>();
  readonly #restart = new vscode.EventEmitter<FolderRepl>();
  readonly #recorded = new vscode.EventEmitter<FolderRepl>();
  readonly #folderListener: vscode.Disposable;
  #lastId = 0;

  readonly onNotes = this.#notes.event;
  readonly onOutput = this.#output.event;
  readonly onStatus = this.#status.event;
  /** A Repl went, and with it its notes in every file. */
  readonly onRemoval = this.#removal.event;
  readonly onRestart = this.#restart.event;
  readonly onRecorded = this.#recorded.event;

  constructor(scratchFolder: string) {
    this.names = new FileNames(scratchFolder);
    this.#folderListener = vscode.workspace.onDidChangeWorkspaceFolders(({ removed }) =>
      Promise.all(removed.map((folder) => this.#remove(keyOf(folder)))),
    );
  }

  get all(): FolderRepl[] {
    return [...this.#byFolder.values()];
  }

  /** The document's Repl, if it has been used. */
  find(document: vscode.TextDocument): FolderRepl | undefined {
    return this.#byFolder.get(keyOf(folderOf(document)));
  }

  /** The document's Repl, made on first use. */
  use(document: vscode.TextDocument): FolderRepl {
    return this.find(document) ?? this.#add(folderOf(document));
  }

  /** A file can hold notes of any Repl, since one folder can import from another. */
  notes(file: string): OwnedNote[] {
    return this.all.flatMap((owner) => owner.repl.notes(file).map((note) => ({ owner, note })));
  }

  noteAt(address: NoteAddress): (OwnedNote & { document: vscode.TextDocument }) | undefined {
    const owner = this.all.find(({ id }) => id === address.repl);
    if (!owner) return undefined;
    for (const document of openScripts()) {
      const note = owner.repl.notes(this.names.fileOf(document)).find((n) => n.id === address.note);
      if (note) return { owner, note, document };
    }
    return undefined;
  }

  async restart(owner: FolderRepl): Promise<void> {
    await owner.repl.restart();
    this.#restart.fire(owner);
  }

  async close(): Promise<void> {
    this.#folderListener.dispose();
    for (const emitter of [
      this.#notes,
      this.#output,
      this.#status,
      this.#removal,
      this.#restart,
      this.#recorded,
    ]) {
      emitter.dispose();
    }
    await Promise.all([...this.#byFolder.keys()].map((key) => this.#remove(key)));
  }

  #add(folder: vscode.WorkspaceFolder | undefined): FolderRepl {
    const root = folder?.uri.fsPath ?? this.names.scratchFolder;
    if (!folder) mkdirSync(root, { recursive: true });
    const repl = createRepl({ root, ...readOptions(folder, this.names.scratchFolder) });
    const owner = { id: ++this.#lastId, folder, name: folder?.name ?? 'untitled files', repl };
    for (const document of openScripts()) repl.setText(this.names.sourceOf(document));
    repl.on('notes', (file) => this.#notes.fire(file));
    repl.on('output', (output) => this.#output.fire({ owner, output }));
    repl.on('status', () => this.#status.fire());
    repl.on('recorded', () => this.#recorded.fire(owner));
    this.#byFolder.set(keyOf(folder), owner);
    return owner;
  }

  async #remove(key: string | undefined): Promise<void> {
    const owner = this.#byFolder.get(key);
    if (!owner) return;
    this.#byFolder.delete(key);
    this.#removal.fire();
    await owner.repl.close();
  }
}

export function folderOf(document: vscode.TextDocument): vscode.WorkspaceFolder | undefined {
  const file = pathOf(document);
  return file ? vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file)) : undefined;
}

function keyOf(folder: vscode.WorkspaceFolder | undefined): string | undefined {
  return folder?.uri.toString();
}
