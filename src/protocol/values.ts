// How the engine and the worker speak of the inside of a value.
import type { IdentifiedChunk } from './compiler-messages';
import type { ConsoleOperations } from './console';
import type { Location, Place } from './places';

/**
 * A way to a value, followed afresh at each request. So the worker holds nothing for a view but what
 * its notes hold already.
 */
export interface ValuePath {
  root:
    | { site: number }
    | { file: string; name: string }
    | { file: string; watch: string }
    /** As it was at a moment of the recording: an event's value, or an expression's. */
    | { moment: number; event: number }
    | { moment: number; expression: string };
  /** What each member's `step` was. */
  steps: readonly string[];
}

export type PictureKind = 'table' | 'chart' | 'svg' | 'html' | 'image' | 'markdown';

export interface Member {
  step: string;
  name: string;
  preview: string;
  /** `number`, `Array`, a class's name, and so on. */
  type: string;
  /** `internal`: a prototype, a promise's state or a proxy's target. `bucket`: a range of members. */
  kind: 'property' | 'symbol' | 'private' | 'entry' | 'internal' | 'getter' | 'bucket';
  canExpand: boolean;
  isFunction?: true;
  picture?: PictureKind;
  /** What reads it from its root in code, such as `.a[0]`, where code can. */
  access?: string;
  /** On the root of a note: it is no longer as it was when the note was made. */
  hasChanged?: true;
}

export interface Search {
  text: string;
  by: 'any' | 'name' | 'value' | 'type';
}

export interface Match extends Member {
  steps: string[];
  /** Its path for people to read, also through members that code cannot reach. */
  label: string;
}

export interface Matches {
  matches: Match[];
  /** Says at which limit the search stopped, if it did. */
  stopped?: string;
}

export interface TableQuery {
  sort?: { column: number; isDescending: boolean };
  /** Keeps the rows in which some cell has this text, in any case. */
  filter?: string;
}

export interface TablePage {
  /** How many rows pass the filter. */
  total: number;
  /** `index` is the row's place in the value. A cell's `type` is `typeof`'s, `null`, or `missing`. */
  rows: { index: number; cells: { text: string; type: string }[] }[];
}

/** `notice` says what was left out. Markup is as the program gave it, and is not to be trusted. */
export type Picture = { notice?: string } & (
  | { kind: 'table'; columns: string[]; rowCount: number }
  | { kind: 'chart'; spec: Record<string, unknown> }
  | { kind: 'svg' | 'html'; markup: string }
  | { kind: 'image'; mime: string; base64: string }
  | { kind: 'markdown' | 'text'; text: string }
);

/** One that a project has made with `gloss.command`. */
export interface ProjectCommand {
  name: string;
  help: string;
}

export interface ValueOperations extends ConsoleOperations {
  commands(input: null): ProjectCommand[];
  /** The scopes that an application has published with `point`. */
  points(input: null): { name: string; file: string }[];
  emptyScope(input: { file: string }): null;
  /** Copies these names, or all, and gives those that it copied. */
  copyScope(input: { from: string; to: string; names: string[] }): string[];
  scope(input: { file: string }): Member[];
  /** Nothing for a root that is gone. */
  describe(input: { paths: ValuePath[] }): (Member | undefined)[];
  children(input: { path: ValuePath }): Member[];
  runGetter(input: { path: ValuePath }): Member;
  /** Evaluates a watch with no side effect, and keeps its value as that watch's root. */
  watch(input: { watch: string; chunk: IdentifiedChunk }): Member;
  /** `record`: a note's value as it was printed when the note was made. */
  text(input: { path: ValuePath; format: 'text' | 'json' | 'full' | 'hover' | 'record' }): string;
  /** The value as JavaScript would write it. With `isPlain`, an instance of a class is refused. */
  literal(input: { path: ValuePath; isPlain: boolean }): string;
  search(input: { path: ValuePath } & Search): Matches;
  definition(input: { path: ValuePath }): Place | Location;
  deleteName(input: { file: string; name: string }): null;
  picture(input: { path: ValuePath; file: string }): Picture;
  rows(input: { path: ValuePath; start: number; count: number } & TableQuery): TablePage;
  /** Gives a stretch of the rows, and the heading with the first. */
  csv(input: { path: ValuePath; start: number; count: number } & TableQuery): {
    text: string;
    total: number;
  };
  /** The profile of the last run that asked for one, as a .cpuprofile. */
  profile(input: null): string;
}

export type ValueRequest = {
  [Name in keyof ValueOperations]: { operation: Name; input: Parameters<ValueOperations[Name]>[0] };
}[keyof ValueOperations];
