// The files that each turn has read, and which of those are no longer as it found them.
import type { Turn } from '../turn';
import type { Deed, Ledger } from './ledger';
import { affects, stampOf, withAncestors, type Aspect } from './paths';

interface Read {
  aspect: Aspect;
  stamp: string;
}

export class FileReads {
  private readonly byTurn = new Map<Turn, Map<string, Read>>();

  constructor(private readonly ledger: Ledger) {}

  add(turn: Turn, file: string, aspect: Aspect): void {
    const reads = this.byTurn.get(turn) ?? new Map<string, Read>();
    this.byTurn.set(turn, reads);
    if ((reads.get(file)?.aspect ?? 'existence') === 'existence')
      reads.set(file, { aspect, stamp: stampOf(file, aspect) });
  }

  /** Each turn below this position that has read something of this path. */
  readersOf(changed: string, position: number): Turn[] {
    return this.alive().flatMap(([turn, reads]) =>
      turn.position > position &&
      [...reads].some(([file, { aspect }]) => affects(changed, file, aspect))
        ? [turn]
        : [],
    );
  }

  /** A statement here has done something unknown to the disk, which those above it need not see. */
  acceptAbove(position: number): void {
    for (const [turn, reads] of this.alive())
      for (const [file, read] of turn.position > position ? [] : reads)
        read.stamp = stampOf(file, read.aspect);
  }

  /** Each turn with a file that has changed, other than by its own statement or one below. */
  findChanged(): [Turn, string][] {
    const changed: [Turn, string][] = [];
    for (const [turn, reads] of this.alive())
      for (const [file, read] of turn.isKept ? [] : reads) {
        const stamp = stampOf(file, read.aspect);
        if (stamp === read.stamp) continue;
        if (this.isOwnDoing(turn, file, read)) read.stamp = stamp;
        else changed.push([turn, file]);
      }
    return changed;
  }

  /**
   * A file that the program itself fills may hold what a statement below the reader, or one that is
   * gone, has done to it. This gives the write that a fresh run would start it from.
   */
  writeToRepeat(reader: Turn, file: string, countsLater: boolean): Deed | undefined {
    const deeds = withAncestors(file)
      .flatMap((each) => this.ledger.on(each).filter((deed) => each === file || deed.overwrites))
      .sort((a, b) => a.serial - b.serial);
    const isInTurn = ({ turn }: Deed): boolean => turn.isAlive && turn.position <= reader.position;
    const at = deeds.findLastIndex((deed) => deed.overwrites && isInTurn(deed));
    const isStray = (deed: Deed): boolean =>
      !isInTurn(deed) &&
      (countsLater || (!deed.turn.isAlive && deed.turn.position <= reader.position));
    return at >= 0 && !deeds[at]!.turn.isKept && deeds.slice(at + 1).some(isStray)
      ? deeds[at]
      : undefined;
  }

  /** The same, for what has been read already. */
  writesToRepeat(): Deed[] {
    if (this.ledger.isEmpty) return [];
    return this.alive().flatMap(([turn, reads]) =>
      [...reads.keys()].flatMap((file) => this.writeToRepeat(turn, file, false) ?? []),
    );
  }

  private isOwnDoing(reader: Turn, file: string, { aspect }: Read): boolean {
    return this.ledger
      .all()
      .some(
        ({ turn, targets, stamp }) =>
          turn.position >= reader.position &&
          targets.some((target) => affects(target, file, aspect)) &&
          (stamp === undefined || stamp === stampOf(targets[0]!)),
      );
  }

  private alive(): [Turn, Map<string, Read>][] {
    for (const turn of this.byTurn.keys()) if (!turn.isAlive) this.byTurn.delete(turn);
    return [...this.byTurn];
  }
}
