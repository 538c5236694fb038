// What one live file does outside the process: whether it may, whether it has already, and what follows.
import path from 'node:path';
import type { Reason } from '../../../protocol/worker-messages';
import { hooks } from '../../../runtime/hooks';
import { host } from '../../../runtime/host';
import { realm } from '../../../runtime/realm';
import { setImmediate } from '../../host/node';
import { MAY_DIFFER } from '../doubts';
import type { Invalidation } from '../invalidation';
import type { Observer } from '../observer';
import type { Pin } from '../pins';
import { skipped } from '../replay/clock';
import { markReplayed } from '../replay/tape';
import type { Turn } from '../turn';
import { Connections } from './connections';
import { FileReads } from './file-reads';
import type { Deed, Effect, Ledger } from './ledger';
import { ABSENT, isWithin, shown, stampOf, type Aspect } from './paths';
import { Resources } from './resources';
import type { Sponsor } from './sponsors';

/** A turn that has more effects than this is pinned, and the rest are not recorded. */
const MAX_DEEDS = 1000;

const stops = new WeakSet<object>();

/** Whether this is what stopped a statement before an effect. */
export const isHeldError = (error: unknown): boolean => stops.has(error as object);

export interface Passage {
  /** It has happened before, and its outcome is to be given again. */
  isReplay: boolean;
  deed: Deed | undefined;
  /** Call when it has ended. One that failed is tried again the next time. */
  end(outcome?: { value: unknown }): void;
}

const UNRECORDED: Passage = { isReplay: false, deed: undefined, end() {} };

export class Effects {
  readonly reads: FileReads;
  readonly resources: Resources;
  readonly connections = new Connections();
  /** Turns to take back, once the one that is running has ended. */
  readonly due = new Map<Turn, Reason>();
  /** Turns that have had an effect, each with how many, and the address if it was on a connection. */
  readonly actors = new WeakMap<Turn, { count: number; address?: string }>();
  hasActed = false;
  private readonly requesters = new Map<Turn, Set<string>>();
  private readonly left = new WeakSet<Deed>();
  private readonly launchers = new Map<Turn, string>();

  constructor(
    private readonly observer: Observer,
    private readonly plan: Invalidation,
    readonly ledger: Ledger,
    private readonly file: {
      hold(turn: Turn, action: string): void;
      wake(): void;
      runNextTime(turn: Turn): void;
    },
  ) {
    this.reads = new FileReads(ledger);
    this.resources = new Resources(observer, plan);
  }

  /** Throws unless the statement may have effects. */
  permit({ turn, isPermitted }: Sponsor, action: string): void {
    if (isPermitted) return;
    const error = new realm.Error(`Gloss has held this, as it would ${action} while you type.`);
    stops.add(error);
    hooks.stopping = error;
    setImmediate(() => hooks.stopping === error && (hooks.stopping = undefined));
    if (turn.isAlive) this.file.hold(turn, action);
    throw error;
  }

  /** For an effect whose outcome can be given again. */
  pass(sponsor: Sponsor, effect: Effect): Passage {
    const { turn } = sponsor;
    const earlier = turn.isAlive && this.findEarlier(turn, effect);
    if (earlier) {
      earlier.turn = turn;
      markReplayed(turn.execution);
      skipped.milliseconds += earlier.outcome?.took ?? 0;
      return { isReplay: true, deed: earlier, end() {} };
    }
    this.permit(sponsor, effect.action);
    if (!turn.isAlive) return UNRECORDED;
    if (this.count(turn) > MAX_DEEDS) {
      this.plan.pins.add(turn, TOO_MANY);
      return UNRECORDED;
    }
    const deed = this.ledger.add(effect, turn);
    const began = host.clock.now();
    const end: Passage['end'] = (outcome) => {
      if (outcome) deed.outcome = { ...outcome, took: host.clock.now() - began };
      else this.ledger.drop(deed);
      for (const resume of deed.waiting.splice(0)) resume();
    };
    return { isReplay: false, deed, end };
  }

  /** For one that cannot. Its turn then runs again only for a change above it. */
  pin(sponsor: Sponsor, pin: Pin, address?: string): void {
    this.permit(sponsor, pin.action);
    if (!sponsor.turn.isAlive) return;
    this.plan.pins.add(sponsor.turn, pin);
    this.count(sponsor.turn);
    if (address) this.actors.get(sponsor.turn)!.address = address;
  }

  read({ turn }: Sponsor, file: string, aspect: Aspect): void {
    if (!turn.isAlive || this.resources.useFolders([file])) return;
    this.reads.add(turn, file, aspect);
    const write = !this.ledger.isEmpty && this.reads.writeToRepeat(turn, file, true);
    if (!write) return;
    this.repeat(write);
    this.makeDue(turn, { kind: 'file', name: file });
  }

  /** A turn is changing these files now. */
  wrote(turn: Turn, files: readonly string[], deed: Deed | undefined): void {
    const reason: Reason = { kind: 'file', name: files[0], statement: turn.statement!.code.id };
    for (const file of files)
      for (const reader of this.reads.readersOf(file, turn.position)) this.makeDue(reader, reason);
    for (const other of deed?.overwrites ? this.ledger.all() : []) {
      const isUndone = other.targets.some((target) => files.some((file) => isWithin(target, file)));
      if (isUndone && !(other.turn.isAlive && other.turn.position <= turn.position))
        this.repeat(other);
    }
    for (const [launcher, command] of this.launchers) {
      if (!launcher.isAlive) this.launchers.delete(launcher);
      else if (launcher.position <= turn.position) continue;
      else if (files.some((file) => command.includes(path.basename(file))))
        this.forget(launcher, reason);
      else
        this.plan.doubts.mark(
          launcher,
          `${MAY_DIFFER}: a file has been written since this process ran`,
        );
    }
  }

  /** What a process reads and writes is not known. It may fill the file's temporary folders. */
  launched({ turn }: Sponsor, command: string, action: string): void {
    this.launchers.set(turn, `${this.launchers.get(turn) ?? ''} ${command}`);
    if (this.resources.useAllFolders()) this.plan.pins.add(turn, { action, holds: true });
  }

  asked({ turn }: Sponsor, address: string): void {
    if (!turn.isAlive) return;
    this.requesters.set(turn, (this.requesters.get(turn) ?? new Set()).add(address));
    if (address.startsWith('localhost:') || path.isAbsolute(address)) this.resources.ask(address);
  }

  /** A request has changed what this server would answer to the statements below. */
  changedServer({ turn }: Sponsor, address: string): void {
    for (const { tape } of this.plan.order.slice(turn.position)) tape.forgetResponses(address);
    for (const [asker, addresses] of this.requesters) {
      if (!asker.isAlive) this.requesters.delete(asker);
      else if (asker.position > turn.position && addresses.has(address))
        this.makeDue(asker, { kind: 'request', statement: turn.statement!.code.id });
    }
  }

  listened({ turn }: Sponsor, address: string): void {
    for (const asker of turn.isAlive ? this.resources.listen(turn, address) : [])
      this.makeDue(asker, { kind: 'request', statement: turn.statement!.code.id });
  }

  turnEnded(turn: Turn): void {
    const { address } = this.actors.get(turn) ?? {};
    const declared = turn.statement!.code.shows.map((name): [string, unknown] => [
      name,
      this.observer.unit.scope.binding(name).save().value,
    ]);
    this.connections.learn(turn, address, new Map(declared));
    if (!this.launchers.has(turn)) return;
    this.reads.acceptAbove(turn.position);
    this.checkFiles();
  }

  /** Gives whether any has changed. */
  checkFiles(): boolean {
    const changed = this.reads.findChanged();
    for (const [turn, name] of changed) this.due.set(turn, { kind: 'file', name });
    return changed.length > 0;
  }

  /** Call when every statement has run. */
  settle(): void {
    this.doubtLeftFiles();
    this.reads.writesToRepeat().forEach((deed) => this.repeat(deed));
    if (!this.due.size && !this.plan.stop) this.ledger.settle();
  }

  /** A turn's effects are to happen again. */
  forget(turn: Turn, reason: Reason): void {
    for (const deed of this.ledger.all()) if (deed.turn === turn) this.ledger.drop(deed);
    this.makeDue(turn, reason);
  }

  /** What it opened has been closed, so even `@once` cannot keep it. */
  lose(turn: Turn): void {
    this.due.set(turn, { kind: 'retried' });
    this.file.wake();
  }

  makeDue(turn: Turn, reason: Reason): void {
    if (!turn.isAlive || turn.isKept || this.due.has(turn)) return;
    this.due.set(turn, reason);
    this.file.wake();
  }

  /** Nothing will write these files again, and a fresh run finds whatever is there by then. */
  private doubtLeftFiles(): void {
    if (this.plan.stop || this.due.size) return;
    for (const deed of this.ledger.all()) {
      const [file] = deed.targets as [string];
      const isNewlyLeft = !deed.turn.isAlive && !this.left.has(deed);
      this.left[deed.turn.isAlive ? 'delete' : 'add'](deed);
      if (!isNewlyLeft || !deed.overwrites || this.ledger.on(file).at(-1) !== deed) continue;
      for (const reader of this.reads.readersOf(file, deed.turn.position - 1)) {
        this.plan.doubts.mark(
          reader,
          `${MAY_DIFFER}: ${shown(file)} is as a statement that is gone has left it`,
        );
        this.file.runNextTime(reader);
      }
    }
  }

  private repeat(deed: Deed): void {
    this.ledger.drop(deed);
    this.makeDue(deed.turn, { kind: 'file', name: deed.targets[0] });
  }

  private count(turn: Turn): number {
    const actor = this.actors.get(turn) ?? { count: 0 };
    this.actors.set(turn, actor);
    this.hasActed = true;
    return ++actor.count;
  }

  /** Above the edit, a payload can differ only by chance, as a new id or the time does. */
  private findEarlier(turn: Turn, effect: Effect): Deed | undefined {
    const deeds = this.ledger.unclaimed(effect);
    const isAsItWas = (deed: Deed): boolean =>
      deed.turn.statement === turn.statement && turn.position < this.plan.firstEdited;
    const deed =
      deeds.find(({ payload }) => payload !== undefined && payload === effect.payload) ??
      deeds.find(isAsItWas);
    return deed && this.stillStands(deed) ? deed : undefined;
  }

  /** Whether a file that it made is still as the program left it. */
  private stillStands({ targets: [file], stamp, overwrites, call }: Deed): boolean {
    if (stamp === undefined || stamp === ABSENT || !(overwrites ?? call.startsWith('mkd')))
      return true;
    const now = stampOf(file!);
    const last = this.ledger.on(file!).at(-1)!;
    // A safe write goes to a file of its own, which is then renamed.
    if (now === ABSENT) return last.stamp === ABSENT && !last.turn.isAlive;
    return !overwrites || (last.stamp ?? now) === now;
  }
}

const TOO_MANY: Pin = { action: 'have its effects', holds: true };

/** A promise for an effect that is held never settles, so no `catch` of anybody's hears of it. */
export function orNever<Result>(start: () => Promise<Result>): Promise<Result> {
  try {
    return start();
  } catch (error) {
    if (!isHeldError(error)) throw error;
    return new realm.Promise(() => {});
  }
}

/** Calls back with a deed's outcome, as soon as it has one or has failed. */
export function whenEnded(deed: Deed, resume: (outcome: Deed['outcome']) => void): void {
  if (deed.outcome) resume(deed.outcome);
  else deed.waiting.push(() => resume(deed.outcome));
}
