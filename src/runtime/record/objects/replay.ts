// Finds what an object held at a moment, and whether its recorded changes are all that happened to it.
import { countUpTo } from '../../../protocol/count-up-to';
import { isSame, readContents, sizeOf, type Contents } from './contents';
import { copyOf, replay } from './copies';
import { CHANGE, type Checkpoint, type History } from './history';

/** A point in a history: a checkpoint's index, and how many of all the changes have been made. */
export interface Version {
  checkpoint: number;
  changes: number;
}

const MIN_STRIDE = 2000;

/** What the object holds now is read once for each question of the editor's. */
let question = 0;

export const beginQuestion = (): void => void question++;

export class Replay {
  /** A copy that moves through the history. It is good until the next move. */
  private cursor: (Version & { copy: object }) | undefined;
  /** Stops on the way from each checkpoint, so that no move is long. */
  private readonly stops = new Map<Checkpoint, (Contents & { changes: number })[]>();
  private readonly verdicts = new Map<Checkpoint, boolean>();
  private present: { question: number; isLatest: boolean } | undefined;

  constructor(readonly history: History) {}

  /** Before its first checkpoint, that one. */
  versionAt(moment: number): Version {
    const { history } = this;
    const { checkpoints } = history;
    const after = countUpTo(checkpoints.length, (at) => checkpoints[at]!.moment <= moment);
    const checkpoint = Math.max(after - 1, 0);
    const made = countUpTo(history.changeCount, (at) => history.momentOf(at) <= moment);
    const least = checkpoints[checkpoint]!.changes;
    return { checkpoint, changes: Math.max(least, Math.min(made, this.endOf(checkpoint).changes)) };
  }

  /** The last version before the next checkpoint. */
  endOf(checkpoint: number): Version {
    const { checkpoints, changeCount } = this.history;
    return { checkpoint, changes: checkpoints[checkpoint + 1]?.changes ?? changeCount };
  }

  /** Whether the object itself holds this. */
  isPresent({ checkpoint, changes }: Version): boolean {
    const { checkpoints, changeCount } = this.history;
    return checkpoint === checkpoints.length - 1 && changes === changeCount && this.isLatest();
  }

  /** Whether nothing unrecorded is known to have happened between the looks around a moment. */
  isSure(moment: number, { checkpoint }: Version): boolean {
    const { checkpoints } = this.history;
    const [own, next] = [checkpoints[checkpoint]!, checkpoints[checkpoint + 1]];
    if (moment < own.until) return moment >= own.moment;
    if (!next) return this.isLatest();
    return moment <= next.explainedFrom || this.leadsToNext(checkpoint);
  }

  /** Whether the recorded changes make the next checkpoint of this one. */
  leadsToNext(checkpoint: number): boolean {
    const next = this.history.checkpoints[checkpoint + 1]!;
    if (!this.verdicts.has(next))
      this.verdicts.set(next, isSame(this.contentsAt(this.endOf(checkpoint)), next));
    return this.verdicts.get(next)!;
  }

  contentsAt(version: Version): Contents {
    const { checkpoints, type } = this.history;
    const own = checkpoints[version.checkpoint]!;
    return own.changes === version.changes ? own : readContents(this.copyAt(version), type.kind);
  }

  copyAt({ checkpoint, changes: wanted }: Version): object {
    const { object, type, checkpoints, changes } = this.history;
    const own = checkpoints[checkpoint]!;
    const stops = this.stops.get(own) ?? [];
    const start = stops[countUpTo(stops.length, (at) => stops[at]!.changes <= wanted) - 1] ?? own;
    let { cursor } = this;
    if (
      cursor?.checkpoint !== checkpoint ||
      cursor.changes > wanted ||
      cursor.changes < start.changes
    )
      cursor = { checkpoint, changes: start.changes, copy: copyOf(object, type.kind, start) };
    let last = stops.at(-1) ?? own;
    for (let at = cursor.changes; at < wanted; at++) {
      if (at - last.changes >= MIN_STRIDE && at - last.changes >= sizeOf(last)) {
        last = { ...readContents(cursor.copy, type.kind), changes: at };
        this.stops.set(own, (stops.push(last), stops));
      }
      replay(
        cursor.copy,
        type.kind,
        changes[CHANGE * at + 1] as PropertyKey,
        changes[CHANGE * at + 2],
      );
    }
    cursor.changes = wanted;
    this.cursor = cursor;
    return cursor.copy;
  }

  /** Whether the object holds now what its history ends with. */
  private isLatest(): boolean {
    if (this.present?.question !== question) {
      const { object, type, checkpoints } = this.history;
      const end = this.contentsAt(this.endOf(checkpoints.length - 1));
      this.present = { question, isLatest: isSame(end, readContents(object, type.kind)) };
    }
    return this.present.isLatest;
  }
}

const replays = new WeakMap<History, Replay>();

/** None for an object of which nothing could be copied. */
export function replayOf(history: History | undefined): Replay | undefined {
  if (!history?.checkpoints.length) return undefined;
  if (!replays.has(history)) replays.set(history, new Replay(history));
  return replays.get(history);
}
