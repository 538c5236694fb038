// What the extension and the command line see of a recording. None of it is public API.
import type {
  Direction,
  GroupRow,
  Parent,
  RawCall,
  RawChange,
  RecordingState,
  RowGroup,
  StepKind,
} from '../../protocol/recording';
import type { Frame, Span } from './public-types';
import type { ValueNode, ValueRef } from './value-types';

export { UNSURE } from '../../protocol/recording';
export type { Direction, GroupRow, Parent, RecordingState, RowGroup, StepKind };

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
  /** The moment of the call's last statement. */
  last: number;
  /** The code that did not run. */
  skipped: Span[];
  /** Its function has been edited since, and nothing can be placed in it. */
  isStale: boolean;
}

export interface RecordedVariable extends ValueNode {
  scope: 'local' | 'closure' | 'module';
}

export interface Change extends Omit<RawChange, 'at'> {
  location: Frame | undefined;
}

/** A line, or a value whose changes are watched. A count is such as `3`, `>= 3` or `% 3`. */
export type Breakpoint = ({ file: string; line: number } | { ref: ValueRef }) & {
  condition?: string;
  count?: string;
};

export interface PickedElement {
  isDone: boolean;
  isCancelled?: boolean;
  /** When its JSX was evaluated, if that was recorded. */
  moment?: number;
  /** Where it was written, or else its component. */
  location?: Frame;
  /** Recording the page would give its moment. */
  isRecordable?: boolean;
}

/** Each rejects, with a message for the user, if the recording is gone or the worker stays busy. */
export interface Recording {
  state(): Promise<RecordingState | undefined>;
  /** In a running application. A page is loaded again the first time. */
  start(megabytes?: number): Promise<void>;
  /** Later calls are no longer added. */
  stop(): Promise<void>;
  calls(
    parent: Parent | undefined,
    start: number,
    count: number,
    withLogs?: boolean,
  ): Promise<{ calls: Call[]; hasMore: boolean }>;
  /** Calls and logs as the tree has them, folded and in pages. */
  rows(group: RowGroup): Promise<(Call | GroupRow)[]>;
  /** `isPartial`: there was no time to look through all objects. */
  search(
    text: string,
    isFailed?: boolean,
  ): Promise<{ calls: Call[]; hasMore: boolean; isPartial: boolean }>;
  /** The first call of the innermost recorded function around an offset. */
  firstCallAt(file: string, offset: number): Promise<Call | undefined>;
  sibling(moment: number, direction: Direction): Promise<number | undefined>;
  view(moment: number): Promise<CallView>;
  stack(moment: number): Promise<CallFrame[]>;
  variables(moment: number): Promise<RecordedVariable[]>;
  /** With the variables and objects of that moment. It may change nothing. `remark` says what may not be of then. */
  evaluate(moment: number, expression: string): Promise<ValueNode & { remark?: string }>;
  /** The same for code of the moment's function, as of its statement. Nothing if it is not in that function. */
  evaluateSelection(
    moment: number,
    span: Span,
  ): Promise<(ValueNode & { remark?: string }) | undefined>;
  /** Of a variable or a member, and of the object that it holds: those around a moment, or else the last. */
  changes(
    ref: ValueRef,
    count: number,
    around?: number,
  ): Promise<{ changes: Change[]; start: number; before: number; total: number }>;
  /** The smallest expression around a span that had a value in the moment's call. */
  valueAt(
    moment: number,
    span: Span,
  ): Promise<(Span & { text: string; node: ValueNode }) | undefined>;
  step(moment: number, kind: StepKind, direction: Direction): Promise<number | undefined>;
  /** To the next breakpoint, or else to the recording's end or start. */
  runTo(
    moment: number,
    direction: Direction,
    breakpoints: readonly Breakpoint[],
  ): Promise<number | undefined>;
  /** To another turn of the loop around `offset`, or else of the call's first loop. */
  iterate(moment: number, offset: number, direction: Direction): Promise<number | undefined>;
  /** A name for a call by which `find` gives its counterpart in a later run. */
  pathOf(moment: number): Promise<[string, number][]>;
  find(path: [string, number][]): Promise<number | undefined>;
  /** In a page: has the user click an element, asks whether that has happened, or gives it up. */
  pick(action: 'begin' | 'ask' | 'cancel'): Promise<PickedElement>;
}
