// Runs work that may have to wait. Unlike an async function, a task goes on in the very tick in which
// its wait ends, so that no microtask slips in between two statements; and it can be run without
// waiting at all, for `require`.
import { whenSettled } from '../realm';

export type Wait = (resume: (value?: unknown) => void, fail: (error: unknown) => void) => void;
export type Work<Result> = Generator<Wait, Result, unknown>;

export const promised =
  (promise: Promise<unknown>): Wait =>
  (resume, fail) =>
    whenSettled(promise, resume, fail);

/** Node runs an ES module inside a microtask, so its promises' callbacks come before its `nextTick`s. */
export const enterMicrotask: Wait = (resume) => {
  const promise = Promise.resolve();
  // Async hooks tag it. Under them, Node 20 and 22 abort on an interrupt in a microtask, which is worse.
  if (Object.getOwnPropertySymbols(promise).length > 0) resume();
  else void promise.then(resume);
};

const unfinished = new Set<Task>();

export class Task {
  isStopped = false;
  awaited: Task | undefined;
  /** What `finally` would do, were it not skipped when code is interrupted. */
  readonly onStop = new Set<() => void>();

  constructor(readonly canWait: boolean) {}

  /** Whether this is that task, or cannot go on before it: to wait for this would then be a deadlock. */
  waitsFor(other: Task): boolean {
    return this === other || !!this.awaited?.waitsFor(other);
  }

  stop(): void {
    this.isStopped = true;
    unfinished.delete(this);
    for (const action of [...this.onStop].reverse()) action();
  }
}

/** These, or else all. */
export function stopTasks(tasks: Iterable<Task> = unfinished): void {
  for (const task of tasks) task.stop();
}

export function startTask<Result>(
  begin: (task: Task) => Work<Result>,
  onResult: (result: Result) => void,
  onError: (error: unknown) => void,
): void {
  const task = new Task(true);
  const work = begin(task);
  unfinished.add(task);

  // Stacks are cut at this function, by its name.
  function resumeTask(failed: boolean, value: unknown): void {
    if (task.isStopped) return;
    let next: IteratorResult<Wait, Result>;
    try {
      next = failed ? work.throw(value) : work.next(value);
    } catch (error) {
      unfinished.delete(task);
      return onError(error);
    }
    if (!next.done) {
      return next.value(resumeTask.bind(null, false), resumeTask.bind(null, true));
    }
    unfinished.delete(task);
    onResult(next.value);
  }
  resumeTask(false, undefined);
}

/** The work must see `canWait` and throw rather than wait. */
export function runNow<Result>(begin: (task: Task) => Work<Result>): Result {
  const task = new Task(false);
  unfinished.add(task);
  try {
    const next = begin(task).next();
    if (next.done) return next.value;
    task.stop();
    throw new Error('A module that was required tried to wait.');
  } finally {
    unfinished.delete(task);
  }
}
