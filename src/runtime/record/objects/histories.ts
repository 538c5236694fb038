// Keeps the history of each object that recorded code meets. Its own changes are logged. What other
// code does is found by looking again, where that is likely to have happened and the cost allows it.
// A look that is left out loses nothing but certainty: the past then says that it may differ.
import { types } from '../../inspection';
import { withoutProxies } from '../../values/members';
import { charge, head, nextMoment } from '../events';
import { eachChild, innerSize, isSame, readContents, sizeOf, type Contents } from './contents';
import { History, Journal, type Checkpoint } from './history';
import { classOf } from './kinds';

// In bytes. A history is charged for the checkpoint that it may get when the recording ends, too.
const HISTORY_BYTES = 400;
const CHECKPOINT_BYTES = 150;
const SLOT_BYTES = 8;
const CHANGE_BYTES = 36;

// In slots, which are keys, values and items.
const MAX_SIZE = 4_000_000;
/** How far a walk goes among objects that are new, and among those that are not. */
const NEW_SLOTS = 400_000;
const KNOWN_SLOTS = 1000;
/** Looking again may cost this much, and one more slot for every four events. */
const FREE_SLOTS = 1_000_000;
/** A package's objects lead to all of the process. */
const FOREIGN_LEVELS = 2;
/** A Map holds no more than twice this. */
const MAX_OBJECTS = 2 ** 23;

/** In events. Async code has a root at every turn, and would have the same objects read at each. */
const restOf = ({ calmLooks }: History): number =>
  calmLooks < 4 ? 0 : 4 ** Math.min(calmLooks, 12);

/** Whether code that is not recorded has had a chance to change it since the last look. */
const isDue = (known: History | undefined): boolean =>
  !known ||
  (known.isShared ? known.lookedAt < head.foreignAt : known.lookedAt + restOf(known) < head.rootAt);

export class Histories {
  readonly numbered: History[] = [];
  /** Nothing more is added: the recording is full, or has been stopped. */
  isClosed = false;
  /** Each private field's moments and values, in turn. No other code can change or read one. */
  readonly privates = new Map<object, Map<string, unknown[]>>();
  /** A proxy has its target's. */
  private readonly all = new Map<object, History>();
  private readonly journal = new Journal(this.numbered);
  private spent = 0;
  private walks = 0;
  private sealedAt = 0;

  find(object: object): History | undefined {
    return this.all.get(object);
  }

  /** For an object that the next event holds. */
  see(object: object): History {
    const known = this.all.get(object);
    if (known && !isDue(known)) return known;
    this.walk([object], 'stale');
    return known ?? this.all.get(object)!;
  }

  /** Looks at nothing that it knows already. */
  of(object: object): History {
    return this.all.get(object) ?? this.see(object);
  }

  change(history: History, key: PropertyKey, value: unknown): void {
    this.journal.add(history, nextMoment(), key, value);
    charge(CHANGE_BYTES);
  }

  changePrivate(object: object, name: string, value: unknown): void {
    let fields = this.privates.get(object);
    if (!fields) this.privates.set(object, (fields = new Map()));
    const isNew = !fields.get(name)?.push(nextMoment(), value);
    if (isNew) fields.set(name, [nextMoment(), value]);
    charge(isNew ? HISTORY_BYTES : CHANGE_BYTES);
  }

  /** `shared`: they are handed to other code, so all that they lead to is looked at. Gives what was. */
  walk(roots: readonly object[], reason: 'stale' | 'shared'): History[] {
    const walk = ++this.walks;
    const looked: History[] = [];
    const queue = roots.slice();
    const levels = roots.map(() => NEW_SLOTS);
    let fresh = NEW_SLOTS;
    let known = KNOWN_SLOTS;
    let level = 0;
    const visit = (child: object): void => {
      if (reason === 'shared' || isDue(this.all.get(child)))
        levels[queue.push(child) - 1] = level - 1;
    };
    for (let at = 0; at < queue.length && fresh > 0; at++) {
      let history = this.all.get(queue[at]!);
      if (history?.walk === walk || (history && at >= roots.length && known <= 0)) continue;
      const isNew = !history;
      history ??= this.add(queue[at]!);
      history.walk = walk;
      if (reason === 'shared') history.isShared = true;
      const seen = this.look(history, isNew ? 'new' : 'again');
      if (!seen) continue;
      looked.push(history);
      if (isNew) fresh -= sizeOf(seen);
      else known -= sizeOf(seen);
      level = Math.min(levels[at]!, history.type.isForeign ? FOREIGN_LEVELS : NEW_SLOTS);
      if (level > 0 && (isNew || known > 0)) eachChild(seen, visit);
    }
    return looked;
  }

  /** Just after an assignment or a call that may have changed it in any way. */
  lookAfter(history: History, began = nextMoment()): void {
    const before = history.checkpoints.at(-1);
    const seen = this.look(history, 'again', began);
    if (!seen || seen === before) return;
    const added: object[] = [];
    eachChild(seen, (child) => this.all.has(child) || added.push(child));
    if (added.length) this.walk(added, history.isShared ? 'shared' : 'stale');
  }

  /** Before something is changed, or may be, that the recorder will not be told of. */
  lookNow(history: History): void {
    this.look(history, 'new');
  }

  /** So that what happens from now on casts no doubt on what has been recorded. */
  seal(): void {
    if (this.isClosed || this.sealedAt === nextMoment()) return;
    const { capacity } = head;
    this.sealedAt = nextMoment();
    for (const history of this.numbered) if (history.checkpoints.length) this.lookNow(history);
    head.capacity = capacity;
  }

  close(): void {
    this.seal();
    this.isClosed = true;
  }

  private add(object: object): History {
    const target = (types.isProxy(object) && withoutProxies(object)) || object;
    // A revoked proxy has nothing behind it.
    const type = types.isProxy(target)
      ? ({ kind: 'hidden', isForeign: true } as const)
      : classOf(target);
    const history =
      (target !== object && this.all.get(target)) ||
      new History(target, type, this.numbered.length, this.journal);
    this.numbered[history.number] = history;
    this.all.set(object, history);
    if (target !== object) this.all.set(target, history);
    charge(this.all.size < MAX_OBJECTS ? HISTORY_BYTES : Infinity);
    return history;
  }

  private look(history: History, time: 'new' | 'again', explainedFrom = 0): Checkpoint | undefined {
    const { object, type, checkpoints, changeCount } = history;
    const moment = nextMoment();
    const last = checkpoints.at(-1);
    history.lookedAt = moment;
    let contents: Contents;
    try {
      const size = innerSize(object, type.kind) + (last?.entries.length ?? 0) + 1;
      const isPaid = time === 'new' || this.spent + size < FREE_SLOTS + head.length / 4;
      if (size > MAX_SIZE || !isPaid) return undefined;
      if (time !== 'new') this.spent += size;
      contents = readContents(object, type.kind);
    } catch {
      // It only has the prototype of its kind.
      return undefined;
    }
    if (last?.changes === changeCount && isSame(last, contents)) {
      last.until = moment + 1;
      history.calmLooks++;
      return last;
    }
    const { prototype, entries, inner } = contents;
    const made = {
      prototype,
      entries,
      inner,
      moment,
      until: moment + 1,
      changes: changeCount,
      explainedFrom,
    };
    history.calmLooks = 0;
    if (last) checkpoints.push(made);
    else history.checkpoints = [made];
    charge(sizeOf(made) * SLOT_BYTES * (last ? 1 : 2) + (last ? CHECKPOINT_BYTES : 0));
    return made;
  }
}
