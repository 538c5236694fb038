// Marks the turns whose notes may differ from a fresh run's.
import { queue } from '../../runtime/channel';
import { isPassive } from './access';
import type { Region } from './region';
import { Timeline } from './timeline';
import type { Cell, Turn } from './turn';

export const MAY_DIFFER = 'May differ from a fresh run';

export const wouldRepeat = (action: string): string =>
  `${MAY_DIFFER}, which would ${action} again. Evaluate File does that`;

export class Doubts {
  /** Set once something has happened that only a new process undoes. */
  static ofProcess: string | undefined;
  /** Regions that had to be made again and could not, each with the reason. */
  private readonly spoiled = new Map<Region, string>();
  private hasAny = false;

  mark(turn: Turn, reason?: string): void {
    if (turn.isDoubted || !turn.isAlive || !turn.execution) return;
    turn.isDoubted = this.hasAny = true;
    queue({ type: 'doubted', execution: turn.execution.id!, reason });
    const made = [...turn.writes, ...(turn.region ? [turn.region] : [])];
    for (const { readers } of made)
      for (const reader of readers) if (reader.position > turn.position) this.mark(reader);
  }

  /** What this turn did to the things that it named stays, though it is gone or yet to come. */
  spoil(by: Turn, reason: string): void {
    if (isPassive(by)) return;
    for (const region of [...by.named.values()].flat()) {
      if (!region.isAlive || !region.isOpaque || region.isKept) continue;
      this.spoiled.set(region, reason);
      for (const reader of by.isAlive ? [] : region.readers)
        if (reader.position > by.position && sees(reader, region)) this.mark(reader, reason);
    }
  }

  spoilRegion(region: Region, reason: string): void {
    this.spoiled.set(region, reason);
  }

  /** `isFromOutside`: it has asked a database or the like, whose answer is as things are now. */
  review(turn: Turn, isFromOutside: boolean): void {
    if (Doubts.ofProcess && !turn.statement!.code.isInert)
      return this.mark(turn, this.hasAny ? undefined : Doubts.ofProcess);
    for (const [region, reason] of this.spoiled) {
      if (!region.isAlive) this.spoiled.delete(region);
      else if (!isFromOutside && sees(turn, region)) return this.mark(turn, reason);
    }
    if (this.hasAny && [...turn.reads].some((cell) => isDoubtedFor(cell, turn))) this.mark(turn);
  }
}

const sees = (turn: Turn, region: Region): boolean =>
  turn.reads.has(region) && (!isPassive(turn) || [...turn.named.values()].flat().includes(region));

function isDoubtedFor(cell: Cell, { position, named }: Turn): boolean {
  const isEarlier = (turn: Turn): boolean => turn.isDoubted && turn.position < position;
  if (cell instanceof Timeline) return [...cell.versions.keys()].some(isEarlier);
  return (
    [...named.values()].flat().includes(cell) && cell.versions.some(({ turn }) => isEarlier(turn))
  );
}
