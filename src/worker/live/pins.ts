// Keeps what a turn stands on from being made again, where that would repeat an effect that cannot be replayed.
import { isObject } from '../../runtime/realm';
import type { Region } from './region';
import { Timeline } from './timeline';
import type { Turn } from './turn';

export interface Pin {
  /** What would be repeated: "run git". */
  readonly action: string;
  holds: boolean;
}

export class Pins {
  private readonly byTurn = new Map<Turn, Set<Pin>>();

  add(turn: Turn, pin: Pin): void {
    this.byTurn.set(turn, (this.byTurn.get(turn) ?? new Set()).add(pin));
  }

  /** The pin that running this turn again, or making this region again, would undo. */
  holding(wanted: Turn | Region): Pin | undefined {
    for (const [turn, pins] of this.byTurn) {
      if (!turn.isAlive) this.byTurn.delete(turn);
      const pin = turn.isAlive && !turn.isKept && [...pins].find(({ holds }) => holds);
      if (pin && foundationOf(turn).has(wanted)) return pin;
    }
    return undefined;
  }
}

/** The turn, the regions that it had, and in the same way the turns that made those. */
function foundationOf(first: Turn): Set<Turn | Region> {
  const turns = new Set([first]);
  const regions = new Set<Region>();
  for (const turn of turns) {
    for (const cell of [...turn.reads, ...(turn.region ? [turn.region] : [])]) {
      if (!(cell instanceof Timeline)) {
        regions.add(cell);
        if (cell.maker?.isAlive && !cell.isKept) turns.add(cell.maker);
        continue;
      }
      for (const [writer, { value, source }] of cell.versions)
        if (writer.position < turn.position && !writer.isKept && (source ?? isObject(value)))
          turns.add(writer);
    }
  }
  return new Set([...turns, ...regions]);
}
