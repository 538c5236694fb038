// What a program has done to `require.cache` decides which module it gets.
import type Module from 'node:module';
import type { ModuleName } from '../../protocol/worker-messages';
import { moduleCache } from '../packages/registry';
import { closeLeftovers } from '../resources/leftovers';
import { hookFor } from './extensions';
import { unitOfModule, type Unit } from './unit';
import { callingUnit, createUnit, loading, replaceUnit, unitOf } from './units';

/** A preloaded script, or a test's mock, has put its own in the cache. */
export function foreignEntry({ file, query }: ModuleName): Module | undefined {
  const cached = query ? undefined : moduleCache[file];
  return cached && !unitOfModule(cached) ? cached : undefined;
}

/** As in Node, those who hold a module that has left the cache keep it, and it can be put back. */
export function currentUnit({ file, query }: ModuleName): Unit {
  // A live file's own cycles lead back to it, also from its callbacks.
  const live = loading.watcher?.unit;
  if (!query && live?.file === file && callingUnit() === live) return live;
  const unit = unitOf(file, query);
  if (!unit.isCached || unit.state === 'running') return unit;
  const cached = moduleCache[file];
  const former = cached && unitOfModule(cached);
  if (former?.isReplaced && former.state === 'loaded') return replaceUnit(unit, former);
  if (cached || unit.state !== 'loaded') return unit;
  // Without a hook, the program wants it afresh. With one, it wants a second, with stubs.
  if (!hookFor(file)) closeLeftovers([unit.execution]);
  return replaceUnit(unit, Object.assign(createUnit(file), { state: 'stale' }));
}
