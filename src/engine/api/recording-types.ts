// What the extension and the command line see of a recording. None of it is public API.
import type {
  Direction,
  Parent,
  RawCall,
  RecordingState,
  StepKind,
} from '../../protocol/recording';
import type { Frame, Span } from './public-types';

export type { Direction, Parent, RecordingState, StepKind };

/** A call is also the first of its moments. */
export interface Call extends Omit<RawCall, 'at'> {
  /** Where its function is now. Nothing once that has been deleted. */
  location: (Frame & { span: Span }) | undefined;
}

export interface CallFrame {
  call: Call;
  moment: number;
  /** The statement that the call was at. */
  location: Frame | undefined;
}

/** What a function's margin shows for one call. */
export interface CallView extends CallFrame {
  values: { line: number; text: string; isError?: true }[];
  /** The code that did not run. */
  skipped: Span[];
  /** Its function has been edited since, and nothing can be placed in it. */
  isStale: boolean;
}

/** Each rejects, with a message for the user, if the recording is gone or the worker stays busy. */
export interface Recording {
  state(): Promise<RecordingState | undefined>;
  /** Later calls are no longer added. */
  stop(): Promise<void>;
  calls(
    parent: Parent | undefined,
    start: number,
    count: number,
  ): Promise<{ calls: Call[]; hasMore: boolean }>;
  search(text: string): Promise<{ calls: Call[]; hasMore: boolean }>;
  /** The first call of the innermost recorded function around an offset. */
  firstCallAt(file: string, offset: number): Promise<Call | undefined>;
  sibling(moment: number, direction: Direction): Promise<number | undefined>;
  view(moment: number): Promise<CallView>;
  stack(moment: number): Promise<CallFrame[]>;
  variables(moment: number): Promise<{ name: string; text: string }[]>;
  /** The smallest expression around a span that had a value in the moment's call. */
  valueAt(moment: number, span: Span): Promise<(Span & { text: string }) | undefined>;
  step(moment: number, kind: StepKind, direction: Direction): Promise<number | undefined>;
  /** To the next moment on one of these lines, or else to the recording's end or start. */
  runTo(
    moment: number,
    direction: Direction,
    lines: readonly { file: string; line: number }[],
  ): Promise<number | undefined>;
  /** To another turn of the loop around `offset`, or else of the call's first loop. */
  iterate(moment: number, offset: number, direction: Direction): Promise<number | undefined>;
  /** A name for a call by which `find` gives its counterpart in a later run. */
  pathOf(moment: number): Promise<[string, number][]>;
  find(path: [string, number][]): Promise<number | undefined>;
}
