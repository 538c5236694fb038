// Leaves the worker as a new process would be, for one file's run. Other files keep their scopes.
import Module from 'node:module';
import type { Scope } from '../../runtime/scopes/scope';
import { environment } from '../host/environment';
import type { Unit } from '../modules/unit';
import { allUnits, importGraphOf, loading, outdate } from '../modules/units';
import { countLoaders } from '../packages/es-loader';
import { commonJs } from '../packages/node-modules';
import { coreModules } from '../packages/outside';
import { takeOverPackages } from '../packages/packages';
import { registry } from '../packages/registry';
import { closeLeftovers } from '../resources/leftovers';
import { storage } from '../state/storage';
import { Baseline } from '../state/baseline';

let baseline: Baseline | undefined;
let loadersOfSetUp = 0;
const ofSetUp = new WeakSet<Unit>();

const addToBaseline = (exports: object): void => baseline?.add(exports);

/** Call before any program runs, and again after the set-up file. */
export function takeBaseline(): void {
  registry.keepLoaded();
  for (const unit of allUnits()) ofSetUp.add(unit);
  baseline = new Baseline([Module, commonJs._extensions, ...coreModules.seen]);
  loadersOfSetUp = countLoaders();
  coreModules.listeners.add(addToBaseline);
}

/** Whether something has happened that only a new process undoes. */
export function needsNewProcess(): boolean {
  if (countLoaders() > loadersOfSetUp) return true;
  registry.readCache();
  const isBeyondReset = registry.all.some((each) =>
    each.isPreloaded ? each.isUsed : each.hasAddon || !each.canReset,
  );
  return isBeyondReset || registry.hasRetiredAddon || baseline?.canRestore === false;
}

/** Whether a new process would lose nothing but this file's state. */
export function holdsOnly(file: string): boolean {
  const isOthers = (unit: Unit): boolean =>
    unit.scope.isInteractive && unit.file !== file && !ofSetUp.has(unit);
  return !storage.size && !allUnits().some(isOthers);
}

/** What the file alone imported. */
function ownModulesOf(unit: Unit): Unit[] {
  const own = new Set(importGraphOf(unit));
  for (let size = Infinity; own.size < size;) {
    size = own.size;
    for (const each of own) {
      const isShared = each.scope.isInteractive || [...each.importers].some((by) => !own.has(by));
      if (each !== unit && isShared) own.delete(each);
    }
  }
  return [...own];
}

export function startFresh(unit: Unit | undefined): void {
  const own = unit ? ownModulesOf(unit) : [];
  const packages = registry.all.filter(({ isPreloaded }) => !isPreloaded);
  if (packages.length) takeOverPackages();
  const inUse = allUnits().flatMap((each) => (own.includes(each) ? [] : [...each.packages]));
  const kept = new Set(inUse.flatMap((each) => each.group()));
  for (const each of registry.all) registry.reset(each);
  closeLeftovers(
    [...own, ...packages.filter((each) => !kept.has(each))].map(({ execution }) => execution),
  );
  outdate(own.map(({ file }) => file));

  environment.added = {};
  // A module that has set a global up must do so again, for whichever file imports it next.
  if (baseline?.restore())
    outdate(
      allUnits().flatMap((each) =>
        each.scope.isInteractive || ofSetUp.has(each) ? [] : each.file,
      ),
    );
  const old = new WeakSet<Scope>(allUnits().map(({ scope }) => scope));
  loading.fresh = {
    beforeLoad(each) {
      const hasRun = each.state === 'loaded' || (each.state === 'new' && each.scope.isInteractive);
      if (hasRun && old.has(each.scope)) outdate([each.file]);
    },
  };
}
