// How a recording is described. A moment is the number of an event, and a call is the moment it began.
import type { Span } from './span';

/** A place whose passing is recorded. Its span is in the chunk's source. */
export interface RecordSite extends Span {
  /** `top`: a top-level statement, which is recorded as if it were a call. */
  kind: 'top' | 'function' | 'statement' | 'iteration' | 'value';
  /** The site of the function that it is in, among its step's. */
  owner: number;
  /** A function's name, or the variable that a value is of. */
  name?: string;
  /** The construct that declares that variable, unless it is a top-level one. */
  within?: Span;
  isRead?: boolean;
  /** It reads a parameter that never changes, and has no event if that is a number. */
  isArgument?: boolean;
  /** `argument`s and the `result` describe a call. `shown` values stand in the margin. */
  role?: 'argument' | 'result' | 'shown' | 'branch';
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
  stop(input: null): null;
  /** The calls that a call made, or the roots, from the `start`th on. */
  calls(input: { parent?: Parent; start: number; count: number }): {
    calls: RawCall[];
    hasMore: boolean;
  };
  /** By name, argument, result or error. */
  search(input: { text: string }): { calls: RawCall[]; hasMore: boolean };
  /** The functions that have been called, each with its first call. */
  functions(input: null): { at: ChunkSpan; call: number }[];
  /** The next or the previous call of the same function. */
  sibling(input: { call: number; direction: Direction }): number | undefined;
  /** Shows all of a call's iterations at its first moment, and otherwise those that the moment is in. */
  view(input: { moment: number }): RawView;
  stack(input: { moment: number }): RawFrame[];
  variables(input: { moment: number }): { name: string; text: string }[];
  /** The sites of the moment's function that have a value or are statements, with the value nearest the moment. */
  sites(input: { moment: number }): { at: ChunkSpan; kind: RecordSite['kind']; text?: string }[];
  step(input: { moment: number; kind: StepKind; direction: Direction }): number | undefined;
  /** To the next moment at one of these statements, or else to the end. */
  runTo(input: { moment: number; direction: Direction; stops: ChunkSpan[] }): number | undefined;
  /** Nothing if it ran in another iteration than the moment's. */
  lastStatement(input: { moment: number }): ChunkSpan | undefined;
  statements(input: { chunks: number[] }): ChunkSpan[];
  iterate(input: { moment: number; direction: Direction; loop: ChunkSpan }): number | undefined;
  /** Names a call so that it can be found in a later recording: each level's name and count. */
  pathOf(input: { call: number }): [string, number][];
  callAt(input: { path: [string, number][] }): number | undefined;
}

export type RecordingRequest = {
  [Name in keyof RecordingOperations]: {
    operation: Name;
    input: Parameters<RecordingOperations[Name]>[0];
  };
}[keyof RecordingOperations];
