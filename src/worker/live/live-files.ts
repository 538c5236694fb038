// The files that are in live mode. They share modules and globals, and so take turns.
import type { LiveRequest } from '../../protocol/worker-messages';
import { executionOf, onOwnerSwitch } from '../../runtime/code/ownership';
import type { Task, Work } from '../../runtime/code/task';
import { close } from '../modules/loader';
import type { Unit } from '../modules/unit';
import { adoptUnit, findUnit, loading, outdate } from '../modules/units';
import { takeOverPackages } from '../packages/packages';
import { registry } from '../packages/registry';
import { holdsOnly, startFresh } from '../fresh/fresh-start';
import { Ledger } from './effects/ledger';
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

function activate(live: LiveFile | undefined, parks = !!live): void {
  if (live === active) return;
  active?.switchTo(undefined);
  if (parks) active?.modules.park();
  active = live;
  Observer.active = live?.observer;
  loading.watcher = registry.watcher = live?.modules;
}

/** Takes what live files have done to modules and globals out of sight, until their next updates. */
export const parkLiveFiles = (): void => activate(undefined, true);

/** Packages keep Node's functions as they find them, so this must come before those that will be kept. */
export function installLiveMode(): void {
  if (isInstalled) return;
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
      if (request.isFresh) {
        parkLiveFiles();
        startFresh(findUnit(request.file));
      }
      const isAlone = (): boolean => files.size === 1 && holdsOnly(request.file);
      files.set(
        request.file,
        (live = new LiveFile(request.file, live?.effects.ledger ?? new Ledger(), isAlone)),
      );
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
  installLiveMode();
  takeOverPackages();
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
    live.stopWatching();
    live.isAbandoned = true;
  }
  files.clear();
  active = Observer.active = loading.watcher = registry.watcher = undefined;
  distrustModules();
}

export function endLive(file: string, keeps: boolean): void {
  const live = files.get(file);
  if (!live) return;
  activate(live);
  if (keeps) {
    live.switchTo(undefined);
    live.stopWatching();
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
