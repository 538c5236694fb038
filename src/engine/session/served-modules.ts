// The modules that a dev server has loaded into one target.
import type { Document } from '../documents/document';
import type { Placements } from '../documents/placements';
import { ScopeRecord } from '../documents/scope-record';
import type { ServedSource } from '../processes/worker-link';
import { Snippet } from '../text/snippet';
import type { Workspace } from '../workspace';
import type { RunningHandlers } from './handlers';

/** Functions of a module that has been replaced may go on running. */
const MAX_CHUNKS_OF_FILE = 30;

export class ServedModules {
  private readonly byDocument = new Map<Document, ServedSource[]>();
  private readonly waiting = new Map<Document, () => void>();

  constructor(
    private readonly workspace: Workspace,
    private readonly placements: Placements,
    private readonly handlers: RunningHandlers,
  ) {}

  /** The modules of a file's latest text. */
  of(document: Document): ServedSource[] {
    const all = this.byDocument.get(document) ?? [];
    return all.filter(({ version }) => version === all.at(-1)!.version);
  }

  /** Resolves when a module of this file next starts to run. */
  next(document: Document): Promise<void> {
    return new Promise((resolve) => this.waiting.set(document, resolve));
  }

  /** A module starts to run, with none of what has been evaluated in its file. */
  started(source: ServedSource): void {
    const { workspace, placements } = this;
    const { chunk, file, version, text, stops, forwarded } = source;
    const document = workspace.documents.at(file);
    const before = this.byDocument.get(document) ?? [];
    const isNewText = before.at(-1)?.version !== version;
    try {
      workspace.read(document);
    } catch {
      // It has been removed since.
    }
    for (const entry of workspace.margin.entriesOf(document)) {
      if (entry.owner) entry.isOutdated = true;
      else if (isNewText) workspace.margin.remove(entry);
    }
    workspace.margin.touch(document);
    document.scope = Object.assign(new ScopeRecord(), { unreadText: text });
    const all = [...before.filter((each) => each.chunk !== chunk), source];
    for (const old of all.splice(0, all.length - MAX_CHUNKS_OF_FILE)) placements.remove(old.chunk);
    this.byDocument.set(document, all);
    if (!before.some((each) => each.chunk === chunk)) {
      const pieces = [{ snippet: Snippet.ofModule(document, text), start: 0 }];
      placements.add(document, { code: '', steps: [], isModule: true, stops }, text, pieces, chunk);
    }
    this.handlers.served(file, chunk, forwarded);
    this.waiting.get(document)?.();
    this.waiting.delete(document);
  }
}
