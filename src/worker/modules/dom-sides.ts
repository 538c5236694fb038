// A module that looked for a DOM as it loaded holds what it found, which is wrong for the other side.
import { dom } from '../dom/dom';
import type { Unit } from './unit';
import { outdate } from './units';

/** For each such module, the loading that looked and whether there was one. */
const lookers = new Map<Unit, { generation: number; wasShown: boolean }>();
/** Packages load once, so nothing can be done but to say it. */
const packagesThatSaw = new Set<string>();

/** Call before a module runs, and what it returns after. */
export function watchModule(unit: Unit): () => void {
  const { looks } = dom;
  const noteWrites = dom.watchWrites(unit.file);
  return () => {
    noteWrites();
    if (dom.looks !== looks)
      lookers.set(unit, { generation: unit.generation, wasShown: dom.isShown });
  };
}

/** Has those load again that saw otherwise than code does now, if they are among these or their imports. */
export function outdateOtherSide(roots: Iterable<Unit>): void {
  if (!lookers.size) return;
  const other = [...lookers].filter(
    ([unit, { generation, wasShown }]) =>
      wasShown !== dom.isShown && unit.generation === generation && unit.state === 'loaded',
  );
  if (!other.length) return;
  const reached = new Set(roots);
  for (const unit of reached) for (const next of unit.imported) reached.add(next);
  outdate(other.flatMap(([unit]) => (reached.has(unit) ? unit.file : [])));
}

/** As `watchModule`. What it returns tells whether the package has kept a DOM that is not there now. */
export function watchPackage(file: string): () => boolean {
  const { looks } = dom;
  return () => {
    if (dom.isShown && dom.looks !== looks) packagesThatSaw.add(file);
    return !dom.isShown && packagesThatSaw.has(file);
  };
}
