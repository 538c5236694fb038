import { mkdirSync } from 'node:fs';
import * as vscode from 'vscode';
import type { HostedRepl, MarginNote, Output } from '../../engine/api/host-types';
import { compareForChoice, type Endpoint } from '../../engine/attach/endpoint-files';
import type { RemoteRepl } from '../../engine/attach/remote-repl';
import { createRepl } from '../../engine/repl';
import { FileNames, isScript, openScripts, pathOf } from './documents';
import { readOptions } from './read-options';
import { shownNotes } from './shown-notes';
import { TargetChoices } from './target-choices';

export interface FolderRepl {
  readonly id: number;
  /** Absent for the Repl of untitled files and of files outside any folder. */
  readonly folder: vscode.WorkspaceFolder | undefined;
  readonly name: string;
  readonly repl: HostedRepl;
  /** Set for one inside a running application. */
  readonly application?: Endpoint;
  /** The user has attached to it, so it takes all of its folder's files, and not just those that it runs. */
  readonly takesAll?: boolean;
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
  readonly choices: TargetChoices;
  readonly #byFolder = new Map<string | undefined, FolderRepl>();
  readonly #attached = new Set<FolderRepl>();
  readonly #added = new vscode.EventEmitter<FolderRepl>();
  readonly #notes = new vscode.EventEmitter<string>();
  readonly #output = new vscode.EventEmitter<{ owner: FolderRepl; output: Output }>();
  readonly #status = new vscode.EventEmitter<void>();
  readonly #removal = new vscode.EventEmitter<void>();
  readonly #restart = new vscode.EventEmitter<FolderRepl>();
  readonly #recorded = new vscode.EventEmitter<FolderRepl>();
  readonly #folderListener: vscode.Disposable;
  #lastId = 0;
  /** A live file stays with its Repl, though an application starts to run it. */
  liveOwnerOf: (document: vscode.TextDocument) => FolderRepl | undefined = () => undefined;

  readonly onAdded = this.#added.event;
  readonly onNotes = this.#notes.event;
  readonly onOutput = this.#output.event;
  readonly onStatus = this.#status.event;
  /** A Repl went, and with it its notes in every file; or a file has another target now. */
  readonly onRemoval = this.#removal.event;
  readonly onRestart = this.#restart.event;
  readonly onRecorded = this.#recorded.event;

  constructor(scratchFolder: string, state: vscode.Memento) {
    this.choices = new TargetChoices(state, () => this.#removal.fire());
    this.names = new FileNames(scratchFolder);
    this.#folderListener = vscode.workspace.onDidChangeWorkspaceFolders(({ removed }) =>
      Promise.all(removed.map((folder) => this.#remove(keyOf(folder)))),
    );
  }

  get all(): FolderRepl[] {
    return [...this.#byFolder.values(), ...this.#attached];
  }

  attachedIn(folder: vscode.WorkspaceFolder | undefined): FolderRepl[] {
    const attached = [...this.#attached].filter((owner) => keyOf(owner.folder) === keyOf(folder));
    return attached.sort((a, b) => compareForChoice(a.application!, b.application!));
  }

  /** The applications that run a document, the likeliest first. */
  running(document: vscode.TextDocument): FolderRepl[] {
    const file = this.names.fileOf(document);
    const attached = this.attachedIn(folderOf(document));
    const taking = attached.filter(({ takesAll }) => takesAll);
    const running = attached.filter(({ repl }) => repl.status.loaded?.includes(file));
    return [...new Set([...taking, ...running])];
  }

  /** The document's Repl, if it has been used. */
  find(document: vscode.TextDocument): FolderRepl | undefined {
    const folder = folderOf(document);
    const chosen = this.choices.among(
      this.names.fileOf(document),
      this.running(document),
      this.attachedIn(folder),
    );
    return this.liveOwnerOf(document) ?? chosen ?? this.#byFolder.get(keyOf(folder));
  }

  /** The document's Repl, made on first use. */
  use(document: vscode.TextDocument): FolderRepl {
    return this.find(document) ?? this.#add(folderOf(document));
  }

  /** For what has no file. */
  useFolder(folder: vscode.WorkspaceFolder | undefined): FolderRepl {
    const taking = this.attachedIn(folder).find(({ takesAll }) => takesAll);
    return taking ?? this.#byFolder.get(keyOf(folder)) ?? this.#add(folder);
  }

  /** Shows an application's notes, and sends it the evaluations of its files, until `remote` ends. */
  attach(folder: vscode.WorkspaceFolder | undefined, remote: RemoteRepl, takesAll: boolean): void {
    const { endpoint } = remote;
    for (const other of this.attachedIn(folder)) {
      if (other.application!.socket !== endpoint.socket && !(takesAll && other.takesAll)) continue;
      this.#attached.delete(other);
      void other.repl.close();
    }
    remote.showPrivates();
    const own = (): FolderRepl | undefined => this.#byFolder.get(keyOf(folder));
    if (!endpoint.served) own()?.repl.showCrash();
    const owner = this.#adopt({
      folder,
      name: endpoint.title,
      repl: remote,
      application: endpoint,
      takesAll,
    });
    this.#removal.fire();
    void remote.ended.then(() => {
      if (!this.#attached.delete(owner)) return;
      if (remote.crash) (own() ?? this.#add(folder)).repl.showCrash(remote.crash);
      this.#removal.fire();
    });
  }

  /** A file can hold notes of any Repl, since one folder can import from another. */
  notes(file: string): OwnedNote[] {
    return this.all.flatMap((owner) =>
      shownNotes(owner.repl, file).map((note) => ({ owner, note })),
    );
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
    await Promise.all(
      [...new Set(this.all.map(({ folder }) => keyOf(folder)))].map((key) => this.#remove(key)),
    );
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
    if (owner.application) this.#attached.add(owner);
    else this.#byFolder.set(keyOf(folder), owner);
    this.#added.fire(owner);
    return owner;
  }

  async #remove(key: string | undefined): Promise<void> {
    const owners = this.all.filter(({ folder }) => keyOf(folder) === key);
    if (!owners.length) return;
    this.#byFolder.delete(key);
    for (const owner of owners) this.#attached.delete(owner);
    this.#removal.fire();
    await Promise.all(owners.map(({ repl }) => repl.close()));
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
