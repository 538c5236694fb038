import { mkdirSync } from 'node:fs';
import * as vscode from 'vscode';
import type { HostedRepl, MarginNote, Output } from '../../engine/api/host-types';
import type { Endpoint } from '../../engine/attach/endpoint-files';
import type { RemoteRepl } from '../../engine/attach/remote-repl';
import { createRepl } from '../../engine/repl';
import { FileNames, isScript, openScripts, pathOf } from './documents';
import { readOptions } from './read-options';

export interface FolderRepl {
  readonly id: number;
  /** Absent for the Repl of untitled files and of files outside any folder. */
  readonly folder: vscode.WorkspaceFolder | undefined;
  readonly name: string;
  readonly repl: HostedRepl;
  /** Set while evaluation goes to a running application. */
  readonly application?: Endpoint;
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
  /** The folders' own Repls, while an application stands in for them. */
  readonly #setAside = new Map<string | undefined, FolderRepl>();
  readonly #added = new vscode.EventEmitter<FolderRepl>();
  readonly #notes = new vscode.EventEmitter<string>();
  readonly #output = new vscode.EventEmitter<{ owner: FolderRepl; output: Output }>();
  readonly #status = new vscode.EventEmitter<void>();
  readonly #removal = new vscode.EventEmitter<void>();
  readonly #restart = new vscode.EventEmitter<FolderRepl>();
  readonly #recorded = new vscode.EventEmitter<FolderRepl>();
  readonly #folderListener: vscode.Disposable;
  #lastId = 0;

  readonly onAdded = this.#added.event;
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
    return this.useFolder(folderOf(document));
  }

  useFolder(folder: vscode.WorkspaceFolder | undefined): FolderRepl {
    return this.#byFolder.get(keyOf(folder)) ?? this.#add(folder);
  }

  /** Sends a folder's evaluations to an application, until `remote` ends. Its own worker waits. */
  attach(folder: vscode.WorkspaceFolder | undefined, remote: RemoteRepl): FolderRepl {
    const key = keyOf(folder);
    const before = this.#byFolder.get(key);
    if (before?.application) void before.repl.close();
    else if (before) this.#setAside.set(key, before);
    const owner = this.#adopt({
      folder,
      name: remote.endpoint.title,
      repl: remote,
      application: remote.endpoint,
    });
    this.#removal.fire();
    void remote.ended.then(() => {
      if (this.#byFolder.get(key) !== owner) return;
      const own = this.#setAside.get(key);
      this.#setAside.delete(key);
      if (own) this.#byFolder.set(key, own);
      else this.#byFolder.delete(key);
      for (const document of openScripts()) own?.repl.setText(this.names.sourceOf(document));
      this.#removal.fire();
    });
    return owner;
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
      this.#added,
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
    return this.#adopt({ folder, name: folder?.name ?? 'untitled files', repl });
  }

  #adopt(made: Omit<FolderRepl, 'id'>): FolderRepl {
    const { repl, folder } = made;
    const owner = { ...made, id: ++this.#lastId };
    for (const document of openScripts()) repl.setText(this.names.sourceOf(document));
    repl.on('notes', (file) => this.#notes.fire(file));
    repl.on('output', (output) => this.#output.fire({ owner, output }));
    repl.on('status', () => this.#status.fire());
    repl.on('recorded', () => this.#recorded.fire(owner));
    this.#byFolder.set(keyOf(folder), owner);
    this.#added.fire(owner);
    return owner;
  }

  async #remove(key: string | undefined): Promise<void> {
    const owner = this.#byFolder.get(key);
    if (!owner) return;
    this.#byFolder.delete(key);
    this.#removal.fire();
    const own = this.#setAside.get(key);
    this.#setAside.delete(key);
    await Promise.all([owner.repl.close(), own?.repl.close()]);
  }
}

export function folderOf(document: vscode.TextDocument): vscode.WorkspaceFolder | undefined {
  const file = pathOf(document);
  return file ? vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file)) : undefined;
}

function keyOf(folder: vscode.WorkspaceFolder | undefined): string | undefined {
  return folder?.uri.toString();
}

/** The folder that a command with no file of its own is about. */
export function activeFolder(): vscode.WorkspaceFolder | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isScript(document)
    ? folderOf(document)
    : vscode.workspace.workspaceFolders?.[0];
}

/** A hover can outlast its note. */
export function requireNote(
  repls: Repls,
  address: NoteAddress,
): OwnedNote & { document: vscode.TextDocument } {
  const found = repls.noteAt(address);
  if (!found) throw new Error('This note is gone. Evaluate its line again.');
  return found;
}
