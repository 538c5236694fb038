// The runs that the engine waits to hear the end of.
import type { WorkerEvent } from '../protocol/worker-messages';
import { flush, send } from '../runtime/channel';
import { runningStatements, type Execution } from '../runtime/code/ownership';
import { startTask, type Task, type Work } from '../runtime/code/task';
import { reportError } from '../runtime/errors/error-report';
import { queueReports } from '../runtime/sites';
import { setImmediate } from './host/node';
import { followPromises } from './resources/promise-owners';

export type RunEnd = Omit<WorkerEvent & { type: 'done' }, 'type' | 'id'>;

/** The execution that is under way in each. */
const running = new Map<number, Execution | undefined>();

const tasks = new Map<number, Task>();

export const tasksOfRuns = (): Task[] => [...tasks.values()];

export function setRunning(id: number, execution: Execution | undefined): void {
  const previous = running.get(id);
  if (previous) {
    previous.hasEnded = true;
    runningStatements.splice(runningStatements.indexOf(previous), 1);
  }
  running.set(id, execution);
  if (execution) runningStatements.push(execution);
}

/** Gives the executions that were under way. */
export function dropRuns(): Execution[] {
  running.clear();
  tasks.clear();
  return runningStatements.splice(0);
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
