// The scripts that the compiler made, and how a frame's script is known to be one of them.
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import { positionOfEarlyError } from '../../protocol/early-error';
import { TOO_DEEP } from '../../protocol/limits';
import { LineIndex, SCRIPT_BREAKS } from '../../protocol/line-index';
import { MarkTable, SIGIL, withoutMarks } from '../../protocol/marks';
import type { Place } from '../../protocol/places';
import { queue } from '../channel';
import { host } from '../host';
import { realm } from '../realm';
import type { Execution } from './ownership';
import { blame } from './thrown';

const PREFIX = 'gloss:chunk:';
const MAY_EVALUATE_IMPORT = [/\b(eval|Function)\b/, /\bimport\s*\(/];

/** What compiled code calls as `º`. */
export interface ChunkRuntime {
  readonly meta: object;
  /** In a running application: its lines that have logpoints. */
  readonly stops: object | undefined;
  readonly names: object;
  import(specifier: unknown, options?: unknown): Promise<unknown>;
  readonly phases: { source: ChunkRuntime['import'] };
  readonly evaluated: object;
  arguments: unknown;
  readonly argumentsIfAny: unknown;
  caught(error: unknown): void;
  logs(offset: number, value: unknown): unknown;
  throws(offset: number, value: unknown): unknown;
  asserts(start: number, end: number, value: unknown): unknown;
}

/** What compiled code calls as `ººstep`. */
export interface StepRuntime {
  readonly isStopped: boolean;
  set(binding: object, value: unknown): void;
  end(value: unknown): void;
}

export type StepFunction = (step: StepRuntime, ...parameters: unknown[]) => unknown;

/** For each step, its offset and its latest execution. */
export type StepExecutions = ({ offset: number; execution: Execution } | undefined)[];

/** An execution may lead back to its chunk's functions, so only they hold it. */
const executionsByRuntime = new WeakMap<object, StepExecutions>();

/** What is kept of a chunk for as long as any of its functions lives. */
export class ChunkRecord {
  private readonly executions: WeakRef<StepExecutions>;
  private lines: LineIndex | undefined;
  private marks: MarkTable | undefined;

  constructor(
    readonly id: number,
    private readonly code: string,
    executions: StepExecutions,
  ) {
    this.executions = new WeakRef(executions);
  }

  place(position: number): Place {
    this.marks ??= new MarkTable(this.code);
    return { chunk: this.id, offset: this.marks.plainOffset(position) };
  }

  /** Without a column, where the line's own code starts. */
  placeAt(line: number, column: number | undefined): Place {
    const start = (this.lines ??= new LineIndex(this.code, SCRIPT_BREAKS)).offsetAt(line, column);
    const indent = column === undefined ? this.code.slice(start, start + 200).search(/\S/) : 0;
    return this.place(start + Math.max(indent, 0));
  }

  source(start: number, end: number): string {
    return withoutMarks(this.code).slice(start, end);
  }

  executionAt(offset: number): Execution | undefined {
    return this.executions.deref()?.findLast((step) => step && step.offset <= offset)?.execution;
  }
}

const records = new Map<number, ChunkRecord>();
const collected = new FinalizationRegistry<number>((chunk) => {
  records.delete(chunk);
  queue({ type: 'collected', chunk });
});

export const chunkRecord = (id: number): ChunkRecord | undefined => records.get(id);

/** The latest execution of the statement that a place is in. */
export const executionAt = (place: Place | undefined): Execution | undefined =>
  place && records.get(place.chunk)?.executionAt(place.offset);

export const chunkOfScript = (name: string | null | undefined): ChunkRecord | undefined =>
  name?.startsWith(PREFIX) ? records.get(Number(name.slice(PREFIX.length))) : undefined;

/** V8 finds the errors that need scopes, such as a name declared twice. */
function earlyError(error: Error, { code }: IdentifiedChunk, record: ChunkRecord): Error {
  if (error.name === 'RangeError') return new realm.RangeError(TOO_DEEP);
  const position = positionOfEarlyError(error, code);
  return blame(new realm.SyntaxError(error.message), record.place(position));
}

export function instantiate(
  chunk: IdentifiedChunk,
  runtime: ChunkRuntime,
): { record: ChunkRecord; executions: StepExecutions; functions: StepFunction[] } {
  const executions: StepExecutions = [];
  const record = new ChunkRecord(chunk.id, chunk.code, executions);
  executionsByRuntime.set(runtime, executions);
  records.set(chunk.id, record);
  collected.register(runtime, chunk.id);
  let factory: (runtime: ChunkRuntime) => StepFunction[];
  try {
    // A host keeps more for a script that can import, so only one that may need to can.
    const load = MAY_EVALUATE_IMPORT.every((each) => each.test(chunk.code))
      ? runtime.import
      : undefined;
    factory = host.scripts.compile(chunk.code, [SIGIL], PREFIX + chunk.id, load) as typeof factory;
  } catch (error) {
    throw earlyError(error as Error, chunk, record);
  }
  return { record, executions, functions: factory(runtime) };
}
