// Carries a redefinition to the importers that a live binding does not reach: CommonJS exports are
// copies, and so is whatever a module computed from a constant as it loaded.
import { isObject } from '../../runtime/realm';
import type { Steps } from '../../runtime/run/steps';
import { withoutProxies } from '../../runtime/values/members';
import { can } from '../host/node';
import type { Unit } from './unit';
import { outdateReaders } from './units';

function replaceIn(unit: Unit, old: unknown, fresh: unknown): void {
  const { module } = unit;
  const exports: unknown = module.exports;
  if (exports === old) module.exports = fresh;
  else if (isObject(exports) && withoutProxies(exports) === exports) {
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(exports))) {
      if (value === old) Reflect.set(exports, key, fresh);
    }
  }
}

/** Call before the steps run, and what it returns after. */
export function passOnRedefinitions({ unit, scope, chunk }: Steps<Unit>): () => void {
  if (!unit.importers.size) return () => {};
  const redeclared = chunk.steps
    .flatMap(({ declares }) => declares.map(([name]) => scope.binding(name)))
    .filter(({ isBound, isImport }) => isBound && !isImport)
    .map((binding) => ({ binding, old: binding.value }));
  return () => {
    for (const { binding, old } of redeclared) {
      const fresh = binding.value;
      if (Object.is(fresh, old)) continue;
      if (typeof old !== 'function') {
        if (can.rerunCode) outdateReaders(binding);
        continue;
      }
      if (!unit.isModule) replaceIn(unit, old, fresh);
      for (const importer of unit.importers) {
        for (const copy of importer.scope.bindings.values()) {
          if (copy.value === old && !copy.isImport) copy.value = fresh;
        }
      }
    }
  };
}
