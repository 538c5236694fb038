// Guesses, before a statement runs, which opaque state it will reach.
//
// Plain state is put right when it is used. Opaque state can only be made again, and finding that
// out in the middle of a statement would mean running the statement twice.
import { importGraphOf } from '../modules/units';
import type { Observer } from './observer';
import type { Region } from './region';
import type { Statement } from './turn';

const mentionsOf = ({ steps, indices }: Statement): string[] =>
  indices.flatMap((index) => steps.chunk.steps[index]!.bindings);

/** The regions that it may reach and that a later turn has changed beyond restoring. */
export function unrestorableFor(statement: Statement, observer: Observer): Region[] {
  const { position, code } = statement;
  const { heap, unit } = observer;
  const isUnrestorable = (region: Region): boolean =>
    region.irreversibleWriters().some((turn) => turn.position > position);
  const mentioned = code.isInert || !heap.fragile.size ? [] : mentionsOf(statement);
  const names = new Set(mentioned);
  const regions = new Set<Region>();
  let usesModules = false;
  for (const name of names) {
    const state = observer.timelineOf(unit.scope.binding(name)).stateAt(position);
    usesModules ||= state.source?.file !== undefined || name === 'require';
    const own = heap.regionOf(state.value);
    const first = own ? [own] : heap.behind(name, state);
    const reached = new Set(first.filter((region) => !regions.has(region)));
    for (const region of reached) {
      regions.add(region);
      usesModules ||= !!region.unit;
      const maker = region.hasFunctions && region.maker?.statement;
      for (const further of maker ? mentionsOf(maker) : []) names.add(further);
      for (const next of region.neighboursAt(position)) if (!regions.has(next)) reached.add(next);
    }
  }
  const imported = usesModules ? importGraphOf(unit).filter((each) => each !== unit) : [];
  const packages = imported.flatMap((each) =>
    [...each.packages].flatMap((used) => heap.packages.get(used) ?? []),
  );
  return [...regions, ...packages, ...(usesModules ? heap.shared : [])].filter(isUnrestorable);
}
