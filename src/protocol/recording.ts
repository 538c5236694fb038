// How a recording is described. A moment is the number of an event, and a call is the moment it began.
import type { IdentifiedChunk } from './compiler-messages';
import type { Location } from './places';
import type { Span } from './span';
import type { ValuePath } from './values';

/** Stands before a value that code which is not recorded may have changed. */
export const UNSURE = '<may differ>';

/** A place whose passing is recorded. Its span is in the chunk's source. */
export interface RecordSite extends Span {
  /** `top`: a top-level statement, which is recorded as if it were a call. */
  kind: 'top' | 'function' | 'statement' | 'iteration' | 'value' | 'change';
  /** The site of the function that it is in, among its step's. */
  owner: number;
  /** A function's name, or the variable that a value is of. */
  name?: string;
  /** The construct that declares that variable, unless it is a top-level one. For a loop: its body. */
  within?: Span;
  /** The site of the function that declares it, if that is another. It is -1 if that is not recorded. */
  declarer?: number;
  isRead?: boolean;
  isAsync?: boolean;
  /** It reads a variable that is given its value only once, and so has no events of its own. */
  isSteady?: boolean;
  /**
   * `argument`s, the `result` and the object that it `made` describe a call. `shown` values stand in the
   * margin. `home` is the moment of the call, or of the loop's turn, that made the function.
   */
  role?: 'argument' | 'result' | 'made' | 'shown' | 'branch' | 'home';
}

/** A step's sites, as JSON. */
export interface SiteList {
  count: number;
  json: string;
}

export interface ChunkSpan extends Span {
  chunk: number;
}

export interface RawCall {
  call: number;
  name: string;
  at: ChunkSpan;
  isTopLevel: boolean;
  args: string[];
  /** With neither, it has not ended, or ended after the recording was full. */
  result?: string;
  error?: string;
  milliseconds?: number;
  /** It came in a flood of calls, so its time is known only to a millisecond or so. */
  isRough?: boolean;
  hasCalls: boolean;
  hasLogs?: boolean;
  /** It is no call, but this log. */
  log?: string;
}

/** Names some of a parent's rows. */
export interface RowGroup {
  parent: Parent;
  /** The calls that are folded with this one, or the failed ones among them. */
  fold?: number;
  isFailed?: boolean;
  from?: number;
  to?: number;
}

export interface GroupRow {
  group: RowGroup;
  /** `fold`: the calls of one function. `cause`: the roots of one request or event. */
  kind: 'fold' | 'cause' | 'page' | 'failures';
  label: string;
  count: number;
  failed: number;
}

export type RawRow = RawCall | GroupRow;

export interface RawChange {
  moment: number;
  at: ChunkSpan;
  /** The function that it happened in. */
  by: string;
  text: string;
  /** Code that is not recorded made it, some time before. */
  isOutside?: boolean;
}

/** What the runtime has to know of code that it runs in the past. */
export interface PastCode {
  words: string[];
  /** How deep it reads into its names' values, if it does nothing but read. */
  levels?: number;
}

export interface RawBreakpoint {
  /** Some statements, or what is watched for changes. */
  place: ChunkSpan[] | ValuePath;
  condition?: { text: string; chunk: IdentifiedChunk; code: PastCode };
  count?: string;
}

export interface Picked {
  isDone: boolean;
  isCancelled?: boolean;
  /** When the element's JSX was evaluated, if that was recorded. */
  moment?: number;
  at?: ChunkSpan;
  /** Otherwise its place, or its component's. */
  location?: Location;
  isRecordable?: boolean;
}

export interface RawFrame {
  call: RawCall;
  moment: number;
  /** The statement that it was at. */
  at: ChunkSpan;
}

export interface RawView {
  frame: RawFrame;
  values: { at: ChunkSpan; name?: string; count: number; first: string[]; last: string[] }[];
  skipped: ChunkSpan[];
  /** Of the innermost loop that the moment is in, from 1. */
  iteration?: { at: ChunkSpan; number: number; count: number };
}

/** A call; or one of the two kinds of root: those made as imported modules loaded, and the rest. */
export type Parent = number | 'loading' | 'own';

export type Direction = 1 | -1;
export type StepKind = 'into' | 'over' | 'out';

export interface RecordingState {
  /** Differs from one recording to the next. */
  id: number;
  isOn: boolean;
  calls: number;
  /** Calls that were made after the recording was full. */
  missed: number;
  isFull: boolean;
}

export interface RecordingOperations {
  state(input: null): RecordingState | undefined;
  /** Where code is compiled to be recorded at any time. `reloads`: a page has yet to get such code. */
  start(input: { bytes: number; reloads: boolean }): null;
  stop(input: null): null;
  /** The calls that a call made, or the roots, from the `start`th on. */
  calls(input: { parent?: Parent; start: number; count: number; withLogs?: boolean }): {
    calls: RawCall[];
    hasMore: boolean;
  };
  rows(input: RowGroup): RawRow[];
  /** By name, argument, result, error or log. `isPartial`: there was no time for all objects. */
  search(input: { text: string; isFailed?: boolean }): {
    calls: RawCall[];
    hasMore: boolean;
    isPartial: boolean;
  };
  /** The functions that have been called, each with its first call. */
  functions(input: null): { at: ChunkSpan; call: number }[];
  /** The next or the previous call of the same function. */
  sibling(input: { call: number; direction: Direction }): number | undefined;
  /** Shows all of a call's iterations at its first moment, and otherwise those that the moment is in. */
  view(input: { moment: number }): RawView & { last: number };
  stack(input: { moment: number }): RawFrame[];
  /** `event` holds the value. */
  variables(input: {
    moment: number;
  }): { name: string; scope: 'local' | 'closure' | 'module'; event: number; isUnsure: boolean }[];
  /** The sites of the moment's function, each with its value's event that is nearest the moment, and when it had that, if later. */
  sites(input: {
    moment: number;
  }): { at: ChunkSpan; kind: RecordSite['kind']; event?: number; moment?: number }[];
  /** Keeps the value, for paths that start from it. */
  evaluate(input: { moment: number; text: string; chunk: IdentifiedChunk; code: PastCode }): {
    remark?: string;
  };
  /** Those around a moment, or the last. `before` is how many of all came up to that moment. */
  changes(input: { path: ValuePath; around?: number; count: number }): {
    changes: RawChange[];
    start: number;
    before: number;
    total: number;
  };
  step(input: { moment: number; kind: StepKind; direction: Direction }): number | undefined;
  /** To the next breakpoint, or else to the end. If it `isUnfinished`, it is to be asked again. */
  runTo(input: { moment: number; direction: Direction; breakpoints: RawBreakpoint[] }): {
    moment?: number;
    isUnfinished?: true;
  };
  /** Nothing if it ran in another iteration than the moment's. */
  lastStatement(input: { moment: number }): ChunkSpan | undefined;
  statements(input: { chunks: number[] }): (ChunkSpan & { isTopLevel: boolean })[];
  functionAt(input: { moment: number }): ChunkSpan;
  iterate(input: { moment: number; direction: Direction; loop: ChunkSpan }): number | undefined;
  /** Names a call so that it can be found in a later recording: each level's name and count. */
  pathOf(input: { call: number }): [string, number][];
  callAt(input: { path: [string, number][] }): number | undefined;
  /** Lets the user click an element of a page. */
  pick(input: { action: 'begin' | 'ask' | 'cancel' }): Picked;
}

export type RecordingRequest = {
  [Name in keyof RecordingOperations]: {
    operation: Name;
    input: Parameters<RecordingOperations[Name]>[0];
  };
}[keyof RecordingOperations];
