import type { MarginNote, Tint } from '../api/host-types';
import type { Span } from '../api/public-types';
import type { Document } from '../documents/document';
import type { Entry } from './entry';
import type { Execution } from './execution';
import { viewOf, type Group, type View } from './view';

/** Executions whose code was deleted are kept for this long, in case it comes back to be run again. */
const MAX_ORPHANS = 100;

interface Page {
  entries: Set<Entry>;
  executions: Set<Execution>;
  /** Those of them that are not live mode's. */
  selections: Set<Execution>;
  refusals: Entry[];
  /** What makes the entries that nobody has asked for yet. */
  deferred?: Map<Execution, (() => Entry | undefined)[]>;
  view?: View;
}

const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

/** One target's notes and tints, in every file. */
export class Margin {
  /** Sites whose values the worker need no longer hold. */
  readonly released: number[] = [];
  /** Sites that keep only the record of their value. */
  readonly retired: number[] = [];
  private readonly pages = new Map<Document, Page>();
  private readonly executions = new Map<number, Execution>();

  constructor(
    private readonly target: string,
    private readonly onChange: (document: Document) => void,
    private readonly showsLatest = false,
  ) {}

  /** Call when a document's text, or something in its margin, has changed. */
  touch(document: Document): void {
    const page = this.pages.get(document);
    if (!page) return;
    page.view = undefined;
    this.onChange(document);
  }

  /** The same for a document that may have no notes, as when only its coverage has changed. */
  announceChange(document: Document): void {
    if (this.page(document).entries.size || document.isOpen) this.touch(document);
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

  /** Whether its notes have been neither replaced nor cleared. */
  holds(execution: Execution): boolean {
    return this.executions.has(execution.id) && !execution.isCleared;
  }

  has(entry: Entry): boolean {
    return !!this.pages.get(entry.document)?.entries.has(entry);
  }

  add(entry: Entry): void {
    this.page(entry.document).entries.add(entry);
    entry.owner?.entries.add(entry);
    this.touch(entry.document);
  }

  /** For the many notes that tests leave in files which nobody has open. */
  defer(document: Document, owner: Execution, make: () => Entry | undefined): void {
    const deferred = (this.page(document).deferred ??= new Map());
    if (!deferred.get(owner)?.push(make)) deferred.set(owner, [make]);
    owner.hasDeferred = true;
  }

  dropDeferred(owner: Execution): void {
    for (const { deferred } of owner.hasDeferred ? this.pages.values() : [])
      deferred?.delete(owner);
  }

  remove(entry: Entry): void {
    if (!this.page(entry.document).entries.delete(entry)) return;
    entry.owner?.entries.delete(entry);
    if (entry.site !== undefined) this.released.push(entry.site);
    this.touch(entry.document);
  }

  /** Shows executions as pending. */
  announce(executions: readonly Execution[]): void {
    for (const execution of executions) {
      const page = this.page(execution.document);
      page.executions.add(execution);
      if (!execution.isLive) page.selections.add(execution);
      this.executions.set(execution.id, execution);
    }
    if (executions[0]) this.touch(executions[0].document);
  }

  setTint(execution: Execution, tint: Execution['tint']): void {
    execution.tint = tint;
    this.touch(execution.document);
  }

  /** Removes an execution with its notes. Its heir gets the record of its value, to compare with. */
  forget(execution: Execution, heir?: Execution): void {
    const result = [...execution.entries].find(
      ({ spot, content }) => !spot && content.kind === 'value',
    );
    const site = result?.site ?? execution.previousSite;
    if (heir && heir.previousSite === undefined && site !== undefined) {
      heir.previousSite = site;
      this.retired.push(site);
      if (result) result.site = undefined;
    }
    if (execution.previousSite !== undefined && execution.previousSite !== heir?.previousSite)
      this.released.push(execution.previousSite);
    for (const entry of execution.entries) this.remove(entry);
    this.dropDeferred(execution);
    const page = this.page(execution.document);
    for (const set of [page.executions, page.selections]) set.delete(execution);
    this.executions.delete(execution.id);
    this.touch(execution.document);
  }

  /** Clears the way for a run, and gives the executions that it supersedes. */
  makeRoom(document: Document, fresh: readonly Execution[], isWholeFile: boolean): Execution[] {
    this.dropRefusals(document);
    const page = this.page(document);
    const old = [...page.executions].filter(({ tint }) => tint !== 'pending');
    const superseded = isWholeFile
      ? old
      : old.filter((earlier) => fresh.some((each) => each.supersedes(earlier)));
    const orphans = old.filter(({ snippet }) => !snippet.span).slice(0, -MAX_ORPHANS);
    const heirs = new Map(fresh.map((each) => [each.snippet.span?.start, each]));
    for (const execution of superseded) {
      const isFew = fresh.length * superseded.length < 10_000;
      this.forget(
        execution,
        isFew
          ? fresh.find((each) => each.supersedes(execution))
          : heirs.get(execution.snippet.span?.start ?? -1),
      );
    }
    for (const execution of orphans) this.forget(execution);

    const isInTheWay = ({ span, content }: Entry): boolean =>
      !span ||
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

  /** A live statement is running again, and its notes take the place of those of a selection in it. */
  clearSelectionsIn({ document, snippet: { span } }: Execution): void {
    for (const selection of this.page(document).selections) {
      const selected = selection.snippet.span;
      if (!span || !selected || !overlaps(span, selected) || selection.tint === 'pending') continue;
      for (const entry of selection.entries) this.remove(entry);
      selection.tint = undefined;
    }
  }

  /** Removes what said why a run could not start. */
  dropRefusals(document: Document): void {
    const { refusals } = this.page(document);
    for (const entry of refusals.splice(0)) this.remove(entry);
  }

  addRefusal(entry: Entry): void {
    this.page(entry.document).refusals.push(entry);
    this.add(entry);
  }

  /** A scope has been emptied, or lost with its worker. */
  outdate(document?: Document): void {
    for (const [each, { entries, executions }] of this.pages) {
      if (document && each !== document) continue;
      for (const entry of entries) {
        // A live file has a scope of its own, apart from the one that importers get.
        if (document && entry.owner?.isLive && entry.owner.document === document) continue;
        entry.isOutdated = true;
        if (!document) entry.site = undefined;
      }
      for (const execution of executions)
        if (execution.tint !== 'pending') execution.tint = undefined;
      this.touch(each);
    }
    if (document) return;
    this.released.length = this.retired.length = 0;
    for (const execution of this.executions.values()) execution.previousSite = undefined;
  }

  /** Executions stay, so that what they left open is still closed when they run again. */
  clear(document?: Document, keepsOwnerless = false): void {
    for (const [each, { entries, executions, deferred }] of this.pages) {
      if (document && each !== document) continue;
      deferred?.clear();
      for (const entry of entries) if (entry.owner || !keepsOwnerless) this.remove(entry);
      for (const execution of executions) {
        execution.isCleared = true;
        if (execution.tint !== 'pending') execution.tint = undefined;
      }
      this.touch(each);
    }
  }

  /** For a document that nothing will show again. */
  discard(document: Document): void {
    const page = this.page(document);
    for (const execution of page.executions) this.forget(execution);
    for (const entry of page.entries) this.remove(entry);
    this.pages.delete(document);
  }

  entriesOf(document: Document): Entry[] {
    return [...(this.pages.get(document)?.entries ?? [])];
  }

  notes(document: Document): readonly MarginNote[] {
    return this.wholeView(document).notes;
  }

  /** Each note with the entry that has its latest value. */
  notesWithEntries(document: Document): { note: MarginNote; entry: Entry }[] {
    const { notes, groups } = this.wholeView(document);
    const latest = new Map(groups.map(({ entries }) => [entries[0]!.id, entries.at(-1)!]));
    return notes.map((note) => ({ note, entry: latest.get(note.id)! }));
  }

  tints(document: Document): Tint[] {
    return [...this.page(document).executions].flatMap(({ tint: state, snippet }) =>
      state && snippet.span && (snippet.isIntact || state === 'pending')
        ? [{ ...snippet.span, state }]
        : [],
    );
  }

  group(noteId: number): Group | undefined {
    const groups = [...this.pages.keys()].flatMap((document) => this.view(document).groups);
    return groups.find(({ entries }) => entries[0]?.id === noteId);
  }

  private page(document: Document): Page {
    let page = this.pages.get(document);
    if (!page)
      this.pages.set(
        document,
        (page = { entries: new Set(), executions: new Set(), selections: new Set(), refusals: [] }),
      );
    return page;
  }

  private wholeView(document: Document): View {
    const page = this.page(document);
    const makers = [...(page.deferred?.values() ?? [])].flat();
    page.deferred = undefined;
    for (const entry of makers.flatMap((make) => make() ?? [])) {
      page.entries.add(entry);
      entry.owner?.entries.add(entry);
      page.view = undefined;
    }
    return this.view(document);
  }

  private view(document: Document): View {
    const page = this.page(document);
    return (page.view ??= viewOf(document, page.entries, this.target, this.showsLatest));
  }
}
