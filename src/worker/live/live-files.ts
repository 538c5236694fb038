// The files that are in live mode. They share modules and globals, and so take turns.
import type { LiveRequest } from '../../protocol/worker-messages';
import { executionOf, onOwnerSwitch } from '../../runtime/code/ownership';
import type { Task, Work } from '../../runtime/code/task';
import { close } from '../modules/loader';
import type { Unit } from '../modules/unit';
import { adoptUnit, loading, outdate } from '../modules/units';
import { closeLeftovers } from '../resources/leftovers';
import { begin, type RunEnd } from '../runs';
import { LiveFile } from './live-file';
import { distrustModules } from './live-modules';
import { Observer, takeWasCutShort, turnOfExecution } from './observer';
import { installReplay } from './replay/install';
import { UpdateQueue } from './update-queue';

const files = new Map<string, LiveFile>();
const updates = new UpdateQueue();
let active: LiveFile | undefined;
let isInstalled = false;

export const liveUnitOf = (file: string): Unit | undefined => files.get(file)?.unit;

function activate(live: LiveFile | undefined): void {
  if (live === active) return;
  active?.switchTo(undefined);
  if (live) active?.modules.park();
  active = live;
  Observer.active = live?.observer;
  loading.watcher = live?.modules;
}

function install(): void {
  isInstalled = true;
  installReplay();
  onOwnerSwitch(() => {
    for (const { observer } of files.values()) observer.ownerSwitched();
  });
}

function* perform(request: LiveRequest, task: Task): Work<RunEnd> {
  yield* updates.enter(request.file);
  try {
    yield* close(
      request.supersedes.flatMap((id) => executionOf(id) ?? []),
      task,
    );
    let live = files.get(request.file);
    if (request.isFirst) {
      if (live) activate(live);
      yield* close(live?.takeBack() ?? [], task);
      files.set(request.file, (live = new LiveFile(request.file)));
    }
    if (!live) {
      outdate(request.changed);
      return { isLost: true };
    }
    activate((updates.current = live));
    live.isSuperseded = false;
    return yield* live.update(request, task);
  } finally {
    updates.leave();
  }
}

export function updateLive(request: LiveRequest): void {
  if (!isInstalled) install();
  begin(request.id, (task) => perform(request, task));
}

/** Call first when code has been interrupted. */
export function recoverLiveFiles(): void {
  updates.clear();
  if (!takeWasCutShort()) return;
  for (const live of files.values()) {
    closeLeftovers(live.executions());
    for (const execution of live.executions()) turnOfExecution.delete(execution);
    live.unit.detach();
    live.isAbandoned = true;
  }
  files.clear();
  active = Observer.active = loading.watcher = undefined;
  distrustModules();
}

export function endLive(file: string, keeps: boolean): void {
  const live = files.get(file);
  if (!live) return;
  activate(live);
  if (keeps) {
    live.switchTo(undefined);
    live.observer.release();
    adoptUnit(Object.assign(live.unit, { state: 'stale' }));
    live.unit.inherited = live.executions();
    for (const execution of live.unit.inherited) turnOfExecution.delete(execution);
  } else closeLeftovers(live.takeBack());
  files.delete(file);
  activate(undefined);
  // What happens to them from now on goes unseen.
  distrustModules();
  for (const other of files.values()) other.modules.reloadAll();
}

export function forgetRecord(file: string): void {
  files.get(file)?.forgetRecord();
}
