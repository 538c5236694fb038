// What the extension sees of the inside of values. None of it is public API.
import type { Match, Member, Picture, Search, TablePage, TableQuery } from '../../protocol/values';
import type { Frame, Span } from './public-types';

export type { Picture, PictureKind, Search, TablePage, TableQuery } from '../../protocol/values';

/**
 * Names a value, as plain JSON. It stays the same when the value's statement runs again or moves,
 * and then means the new value; so it can serve as a tree item's id, and a panel can follow it.
 */
export interface ValueRef {
  file: string;
  root:
    | { name: string }
    | { watch: string }
    | { result: number }
    /** As it was at a moment of the recording. `label` is the variable or the code that had it. */
    | { moment: number; event: number; label: string; isUnsure?: boolean }
    | { moment: number; expression: string };
  steps: readonly string[];
}

export type TextFormat = 'text' | 'json' | 'full' | 'hover' | 'current' | 'previous';

export interface ValueNode extends Omit<Member, 'step' | 'access'> {
  ref: ValueRef;
  /** Code that gives it, such as `rows[0].name`, where there is any. */
  path?: string;
  /** On a result: its note's line, and whether the note is stale. */
  line?: number;
  isStale?: boolean;
  /** On a result: `text(ref, 'previous')` has something to give. */
  hasPrevious?: boolean;
}

/**
 * None of these starts a worker or, but for `runGetter` and `picture`, runs the program's code.
 * Each rejects, with a message for the user, if the value is gone or the worker stays busy.
 */
export interface Values {
  /** The file's top-level names. Empty while there is no worker. */
  scope(file: string): Promise<ValueNode[]>;
  /** The values of the file's notes, from the top. */
  results(file: string): Promise<ValueNode[]>;
  /** An expression's value in the file's scope. One that throws or has an effect says so instead. */
  watch(file: string, expression: string): Promise<ValueNode>;
  /** For a value's or a log's note. */
  ofNote(noteId: number): Promise<ValueRef | undefined>;
  /** For the name or property path at `offset`, if that has a value. */
  ofName(
    source: { file: string; text: string },
    offset: number,
  ): Promise<(Span & { ref: ValueRef }) | undefined>;

  describe(ref: ValueRef): Promise<ValueNode>;
  /** At most about a hundred; more come as buckets. A getter has none until it has been run. */
  children(ref: ValueRef): Promise<ValueNode[]>;
  /** Its result stands for it until the next run. */
  runGetter(ref: ValueRef): Promise<ValueNode>;
  /** `full` is for a diff of two values. `current` and `previous` are for a diff with the last run. */
  text(ref: ValueRef, format: TextFormat): Promise<string>;
  /** The value as JavaScript would write it. Rejects for one that is not data. */
  literal(ref: ValueRef): Promise<string>;
  /** The nearest 200 members that match. An empty text matches all. */
  search(
    ref: ValueRef,
    search: Search,
  ): Promise<{ matches: (ValueNode & Pick<Match, 'label'>)[]; stopped?: string }>;
  /** Where a function or a class was written. */
  definition(ref: ValueRef): Promise<Frame>;
  deleteName(file: string, name: string): Promise<void>;

  /** Any value has one: `text` if nothing better. A JSX element's components are run. */
  picture(ref: ValueRef): Promise<Picture>;
  rows(ref: ValueRef, page: { start: number; count: number } & TableQuery): Promise<TablePage>;
  /** A piece, from 0 or from the last one's `next`. A cell that looks like a formula stays text. */
  csv(ref: ValueRef, query: TableQuery, start: number): Promise<{ text: string; next?: number }>;
}
