import type { Document } from '../document';
import type { MarginNote, Tint } from '../host-types';
import type { Span } from '../public-types';
import type { Entry } from './entry';
import type { Execution } from './execution';
import { hitsText, joinHits, type Hits } from './hits';

/** Executions whose code was deleted are kept for this long, in case it comes back to be run again. */
const MAX_ORPHANS = 100;

interface Page {
  entries: Set<Entry>;
  executions: Set<Execution>;
  view?: { notes: MarginNote[]; groups: Map<number, { entries: Entry[]; hits: Hits }> };
}

const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

/** Every file's notes and tints. */
export class Margin {
  /** Sites whose values the worker need no longer hold. */
  readonly released: number[] = [];
  private readonly pages = new Map<Document, Page>();
  private readonly executions = new Map<number, Execution>();

  constructor(private readonly onChange: (document: Document) => void) {}

  /** Call when a document's text, or something in its margin, has changed. */
  touch(document: Document): void {
    const page = this.pages.get(document);
    if (!page) return;
    page.view = undefined;
    this.onChange(document);
  }

  /** The notes that a document's statements caused elsewhere go stale with them. */
  textChanged(document: Document): void {
    for (const other of this.pages.keys()) {
      const isAffected =
        other === document ||
        this.entriesOf(other).some(({ owner }) => owner?.document === document);
      if (isAffected) this.touch(other);
    }
  }

  execution(id: number | undefined): Execution | undefined {
    return id === undefined ? undefined : this.executions.get(id);
  }

  has(entry: Entry): boolean {
    return !!this.pages.get(entry.document)?.entries.has(entry);
  }

  add(entry: Entry): void {
    this.page(entry.document).entries.add(entry);
    entry.owner?.entries.add(entry);
    this.touch(entry.document);
  }

  remove(entry: Entry): void {
    if (!this.has(entry)) return;
    this.dropQuietly(this.page(entry.document), entry);
    this.touch(entry.document);
  }

  /** Shows executions as pending. */
  announce(executions: readonly Execution[]): void {
    for (const execution of executions) {
      this.page(execution.document).executions.add(execution);
      this.executions.set(execution.id, execution);
    }
    if (executions[0]) this.touch(executions[0].document);
  }

  setTint(execution: Execution, tint: Execution['tint']): void {
    execution.tint = tint;
    this.touch(execution.document);
  }

  /** Removes an execution with its notes. */
  forget(execution: Execution): void {
    for (const entry of execution.entries) this.remove(entry);
    this.page(execution.document).executions.delete(execution);
    this.executions.delete(execution.id);
    this.touch(execution.document);
  }

  /** Clears the way for a run, and gives the executions that it supersedes. */
  makeRoom(document: Document, fresh: readonly Execution[], isWholeFile: boolean): Execution[] {
    const page = this.page(document);
    const old = [...page.executions].filter(({ tint }) => tint !== 'pending');
    const superseded = isWholeFile
      ? old
      : old.filter((earlier) => fresh.some((each) => each.supersedes(earlier)));
    const orphans = old.filter(({ snippet }) => !snippet.span).slice(0, -MAX_ORPHANS);
    for (const execution of [...superseded, ...orphans]) this.forget(execution);

    const isInTheWay = ({ span, content, isRefusal }: Entry): boolean =>
      !span ||
      isRefusal ||
      fresh.some(({ snippet, isPart }) => {
        if (!snippet.span || !overlaps(snippet.span, span)) return false;
        const { lines } = document.now;
        // A part's value replaces only a value on its own line.
        return (
          !isPart ||
          (content.kind === 'value' && lines.lineAt(span.end) === lines.lineAt(snippet.span.end))
        );
      });
    for (const entry of page.entries) if (isWholeFile || isInTheWay(entry)) this.remove(entry);
    return superseded;
  }

  /** A scope has been emptied, or lost with its worker. */
  outdate(document?: Document): void {
    for (const [each, { entries, executions }] of this.pages) {
      if (document && each !== document) continue;
      for (const entry of entries) {
        entry.isOutdated = true;
        if (!document) entry.site = undefined;
      }
      for (const execution of executions)
        if (execution.tint !== 'pending') execution.tint = undefined;
      this.touch(each);
    }
    if (!document) this.released.length = 0;
  }

  /** Executions stay, so that what they left open is still closed when they run again. */
  clear(document?: Document): void {
    for (const [each, { entries, executions }] of this.pages) {
      if (document && each !== document) continue;
      for (const entry of entries) this.remove(entry);
      for (const execution of executions)
        if (execution.tint !== 'pending') execution.tint = undefined;
      this.touch(each);
    }
  }

  entriesOf(document: Document): Entry[] {
    return [...(this.pages.get(document)?.entries ?? [])];
  }

  notes(document: Document): readonly MarginNote[] {
    return this.view(document).notes;
  }

  tints(document: Document): Tint[] {
    return [...this.page(document).executions].flatMap(({ tint: state, snippet }) =>
      state && snippet.span && (snippet.isIntact || state === 'pending')
        ? [{ ...snippet.span, state }]
        : [],
    );
  }

  /** The entries behind a note, the latest last, and their hits together. */
  group(noteId: number): { entries: Entry[]; hits: Hits } | undefined {
    for (const document of this.pages.keys()) {
      const group = this.view(document).groups.get(noteId);
      if (group) return group;
    }
    return undefined;
  }

  private page(document: Document): Page {
    let page = this.pages.get(document);
    if (!page) this.pages.set(document, (page = { entries: new Set(), executions: new Set() }));
    return page;
  }

  private view(document: Document): NonNullable<Page['view']> {
    const page = this.page(document);
    if (page.view) return page.view;
    const places = new Map<string | number, Entry[]>();
    for (const entry of page.entries) {
      const { span, content, column } = entry;
      if (!span) this.dropQuietly(page, entry);
      else {
        const isShared =
          column !== undefined && (content.kind === 'log' || content.kind === 'value');
        const key = isShared ? `${content.kind} ${span.start} ${entry.isStale}` : entry.id;
        if (!places.get(key)?.push(entry)) places.set(key, [entry]);
      }
    }
    page.view = { notes: [], groups: new Map() };
    const startOf = ({ owner }: Entry): number => owner?.snippet.span?.start ?? Infinity;
    for (const entries of places.values()) {
      if (entries.length > 1) entries.sort((a, b) => startOf(a) - startOf(b) || a.id - b.id);
      const { id, span, content, column, isStale: stale } = entries[0]!;
      const hits = entries.map((entry) => entry.content.hits).reduce(joinHits);
      const { kind, error, isOrigin } = content;
      const line = document.now.lines.lineAt(Math.max(span!.start, span!.end - 1));
      // An error that repeats is one text with a count.
      const text = error ? (hits.first[0] ?? '') : hitsText(hits);
      page.view.notes.push({
        id,
        line,
        kind,
        text,
        count: hits.count,
        stale,
        ...(error && { error, isOrigin, column }),
      });
      page.view.groups.set(id, { entries, hits });
    }
    page.view.notes.sort((a, b) => a.line - b.line || a.id - b.id);
    return page.view;
  }

  private dropQuietly(page: Page, entry: Entry): void {
    page.entries.delete(entry);
    entry.owner?.entries.delete(entry);
    if (entry.site !== undefined) this.released.push(entry.site);
  }
}
