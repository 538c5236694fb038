// Large data is walked and compared only for a turn that may change it.
//
// The statement's text says through which names it may write. That holds for as long as the names
// that it uses lead to no code that may do more.
import { HARMLESS_GLOBALS } from '../../../protocol/harmless-globals';
import { accessOf } from '../access';
import { isLarge, type Heap } from '../heap';
import type { Region } from '../region';
import { Timeline } from '../timeline';
import type { Turn } from '../turn';

export interface Use {
  name: string;
  value: unknown;
  /** `global`: no file has declared it. `foreign`: it is a module's name, or no name at all. */
  kind: 'own' | 'global' | 'foreign';
  regions: readonly Region[];
}

/** Whether the functions that a turn made change nothing that they have not made themselves. */
function isHarmless(turn: Turn | undefined, seen = new Set<Turn>()): boolean {
  if (!turn?.statement) return false;
  if (seen.has(turn)) return true;
  seen.add(turn);
  const { writes, passes } = accessOf(turn);
  return (
    !writes.length &&
    !passes.includes('*') &&
    [...turn.reads].every(
      (cell) => cell instanceof Timeline || !cell.hasFunctions || isHarmless(cell.maker, seen),
    )
  );
}

/** For one turn. */
export class Exposure {
  /** The large regions that it may change. */
  readonly exposed = new Set<Region>();
  private readonly reached = new Set<Region>();
  private readonly uses: Use[] = [];
  private reviewed = 0;
  private mayWriteAll = false;
  private callsOut = false;

  constructor(
    private readonly turn: Turn,
    private readonly heap: Heap,
  ) {}

  /** The regions in its hands that are still not walked. */
  get unwalked(): Region[] {
    return [...this.reached].filter((region) => region.unwalked);
  }

  use(use: Use): void {
    if (!this.mayWriteAll && this.turn.statement) this.uses.push(use);
    for (const region of use.regions) if (isLarge(region)) this.reached.add(region);
    if (this.reached.size) this.review();
  }

  /** Code is about to run that the statement's text does not show. */
  useUnseen(regions: readonly Region[]): void {
    this.mayWriteAll = true;
    this.use({ name: '', value: undefined, kind: 'foreign', regions });
  }

  private review(): void {
    const { writesDeeply, writes, passes } = accessOf(this.turn);
    this.mayWriteAll ||= writes.includes('*') || this.heap.ambient.isPatched;
    const calledOut = this.callsOut;
    for (const use of this.uses.slice(this.reviewed)) {
      const code = this.codeBehind(use);
      this.mayWriteAll ||= code === 'program';
      this.callsOut ||= code === 'outside';
      if (code === 'outside' || writesDeeply.includes(use.name)) this.expose(use.regions);
      else if (writes.includes(use.name) && !this.heap.openRoot(use.value))
        this.expose(use.regions);
    }
    for (const use of this.callsOut ? this.uses.slice(calledOut ? this.reviewed : 0) : [])
      if (passes.includes(use.name) || passes.includes('*')) this.expose(use.regions);
    this.reviewed = this.uses.length;
    if (this.mayWriteAll) this.expose([...this.reached]);
  }

  /** `outside` code reaches only what it holds or is given. The program's may reach any name. */
  private codeBehind({ name, kind, regions }: Use): 'none' | 'outside' | 'program' {
    if (kind === 'foreign' || (kind === 'own' && HARMLESS_GLOBALS.test(name))) return 'program';
    if (kind === 'global' && HARMLESS_GLOBALS.test(name)) return 'none';
    const isProgram = regions.some(
      (region) => region.hasFunctions && (region.isOpaque || !isHarmless(region.maker)),
    );
    if (isProgram) return 'program';
    return kind === 'global' || regions.some((region) => !region.maker) ? 'outside' : 'none';
  }

  private expose(regions: readonly Region[]): void {
    for (const region of regions.filter(isLarge)) {
      this.exposed.add(region);
      this.heap.walkAll(region);
    }
  }
}
