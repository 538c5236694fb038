// The runs that the engine waits to hear the end of.
import type { WorkerEvent } from '../protocol/worker-messages';
import { flush, send } from './channel';
import { reportError } from './error-report';
import { followPromises, underway, type Execution } from './ownership';
import { setImmediate } from './realm';
import { queueReports } from './sites';
import { startTask, type Task, type Work } from './task';

export type RunEnd = Omit<WorkerEvent & { type: 'done' }, 'type' | 'id'>;

/** The execution that is under way in each. */
const running = new Map<number, Execution | undefined>();

const tasks = new Map<number, Task>();

export const tasksOfRuns = (): Task[] => [...tasks.values()];

export function setRunning(id: number, execution: Execution | undefined): void {
  const previous = running.get(id);
  if (previous) {
    previous.hasEnded = true;
    underway.splice(underway.indexOf(previous), 1);
  }
  running.set(id, execution);
  if (execution) underway.push(execution);
}

/** Gives the executions that were under way. */
export function dropRuns(): Execution[] {
  running.clear();
  tasks.clear();
  return underway.splice(0);
}

export function begin(id: number, perform: (task: Task) => Work<RunEnd | void>): void {
  running.set(id, undefined);
  followPromises();
  const finish = (end: RunEnd | void): void => {
    setRunning(id, undefined);
    tasks.delete(id);
    flush();
    // By then the microtasks that the run queued have logged, and its rejections are known.
    setImmediate(() => {
      if (!running.delete(id)) return;
      queueReports();
      send({ type: 'done', id, ...end });
    });
  };
  startTask(
    (task) => (tasks.set(id, task), perform(task)),
    finish,
    (error) => finish({ failure: { error: reportError(error), execution: running.get(id)?.id } }),
  );
}
