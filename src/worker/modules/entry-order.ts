// Whether the first module's `nextTick` callbacks run before its promises' depends on how Node starts it.
import { enterMicrotask, type Task, type Work } from '../../runtime/code/task';
import { bindingOf } from '../host/bindings';
import { process } from '../host/node';

const { nextTick } = process;
const hasFlag = /(^|\s)--(import|(experimental-)?loader)\b/.test(
  `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`,
);
let startsAtOnce: boolean | undefined;

/** The tasks that Node would have run with no promise on the way. */
const immediate = new WeakSet<Task>();

/** Node 26 runs a graph with no top-level `await` outside any microtask, as it does CommonJS. */
export function* enterModule(awaits: boolean, task: Task): Work<void> {
  const major = parseInt(process.versions.node);
  const loader = (): unknown => bindingOf('natives')?.['internal/modules/esm/loader'];
  startsAtOnce ??=
    major >= 24 &&
    !hasFlag &&
    ((loader() as string | undefined)?.includes('importForEntryPoint') ?? major >= 26);
  if (startsAtOnce && !awaits) immediate.add(task);
  else yield enterMicrotask;
}

/** Call when a module of the graph proves to have a top-level `await`. */
export const stayInMicrotasks = (task: Task): void => void immediate.delete(task);

/** Call after waiting for a promise that Node would not have made. */
export function* leaveMicrotask(task: Task): Work<void> {
  if (immediate.has(task)) yield (resume) => nextTick(resume);
}
