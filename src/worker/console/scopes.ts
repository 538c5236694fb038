// Empties and copies scopes.
import type { ValueOperations } from '../../protocol/values';
import { runNow } from '../../runtime/code/task';
import { Refusal } from '../../runtime/refusal';
import { ownNames } from '../../runtime/scopes/names';
import { can } from '../host/node';
import { unitToLookIn } from '../inspect/units';
import { liveUnitOf } from '../live/live-files';
import { reset } from '../modules/loader';
import { findUnit, outdateImporters, unitOf } from '../modules/units';

export const emptyScope: ValueOperations['emptyScope'] = ({ file }) => {
  if (liveUnitOf(file)) throw new Refusal('In a live file, a name goes when its declaration does.');
  const unit = findUnit(file);
  if (!unit) return null;
  if (!can.rerunCode && unit.state !== 'new')
    throw new Refusal('That scope is a part of the running application.');
  outdateImporters(unit);
  runNow((task) => reset(unit, task));
  return null;
};

export const copyScope: ValueOperations['copyScope'] = ({ from, to, names }) => {
  const source = unitToLookIn(from)?.scope;
  const isThere = (name: string): boolean => !!source?.bindings.get(name)?.isBound;
  const missing = names.find((name) => !isThere(name));
  if (missing !== undefined) throw new Refusal(`That scope has no name ${missing}.`);
  const { scope } = unitToLookIn(to) ?? unitOf(to);
  const copied = names.length ? names : ownNames(source).filter(isThere);
  for (const name of copied) {
    const binding = source!.binding(name);
    const { state } = binding.save();
    scope.binding(name).initialise(state === 'const' ? state : 'let', binding.current());
  }
  return copied;
};
