// Takes what recorded code tells of its assignments and its calls, and adds it to the objects' histories.
import { compiledText } from '../../function-text';
import { types } from '../../inspection';
import { isObject } from '../../realm';
import { dataOf, descriptorOf, withoutProxies } from '../../values/members';
import { head, nextMoment } from '../events';
import { ABSENT, ownValue, Unusual } from './contents';
import type { Histories } from './histories';
import { METHOD, type History } from './history';
import { isRecordedText, nativeNameIn } from './kinds';
import { argumentsToReplay, changesFirstArgument, changesReceiver } from './methods';

/** Writes the event that a change belongs to. */
type Tell = (site: number, call: number) => void;

/** A call of code that is not recorded, which is under way. */
interface Pending {
  site: number;
  call: number;
  began: number;
  histories: History[];
  /** The only property that it can change. */
  key?: PropertyKey;
  isForeign?: boolean;
  /** It begins only after its caller's next event. */
  isEarly?: boolean;
}

const RECORDED = '';
const FOREIGN = ' ';
/** One of those two, or a built-in's name. */
const callees = new WeakMap<object, string>();

function calleeOf(value: unknown): string {
  if (typeof value !== 'function') return FOREIGN;
  let known = callees.get(value);
  if (known === undefined) {
    const text = compiledText(value);
    known = isRecordedText(text) ? RECORDED : (nativeNameIn(text) ?? FOREIGN);
    callees.set(value, known);
  }
  return known;
}

const isKey = (key: unknown): key is PropertyKey => !isObject(key);
const isData = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Follows keys from a value, and gives up at a getter. */
export function follow(root: unknown, ...keys: unknown[]): unknown {
  return keys.reduce<unknown>((value, key) => {
    const holder = isObject(value) && withoutProxies(value);
    return holder && isKey(key) ? dataOf(holder, key) : undefined;
  }, root);
}

export class Tracker {
  private readonly pending: Pending[] = [];

  constructor(
    private readonly histories: Histories,
    private readonly tell: Tell,
  ) {}

  wrote(site: number, call: number, object: unknown, key: unknown): void {
    if (!isObject(object)) return;
    if (head.watched === call) this.returned(call);
    const history = this.histories.of(object);
    // Only a look can tell what a setter or a trap has done, unless it is recorded itself.
    const isPlain = history.object === object && history.type.kind !== 'sealed' && isKey(key);
    if (!isPlain || !this.noteProperty(history, key)) this.histories.lookAfter(history);
    this.tell(site, call);
  }

  wrotePrivate(site: number, call: number, object: object, name: string, value: unknown): void {
    if (head.watched === call) this.returned(call);
    this.field(object, name, true, value);
    this.tell(site, call);
  }

  field(object: object, key: string, isPrivate: boolean, value: unknown): void {
    const { histories } = this;
    const history = isPrivate ? undefined : histories.find(object);
    if (isData(value)) histories.see(value);
    if (isPrivate) histories.changePrivate(object, key, value);
    else if (history) histories.change(history, key, value);
  }

  /** With no receiver, `key` is the function itself. Says whether that function can change anything unseen. */
  calls(site: number, call: number, receiver: unknown, key: unknown, args: unknown[]): boolean {
    if (receiver !== undefined && !isObject(receiver)) return false;
    const name = calleeOf(receiver ? isKey(key) && dataOf(receiver, key) : key);
    const passesOn = name === 'call' || name === 'apply' || name === 'construct';
    if (name === RECORDED || (passesOn && calleeOf(receiver) === RECORDED)) return false;
    if (head.watched === call) this.returned(call);
    if (name === FOREIGN || passesOn) this.handOver(site, call, receiver, args);
    else if (changesFirstArgument(name, receiver)) this.changeArgument(site, call, name, args);
    else {
      const history = isData(receiver) && this.histories.of(receiver);
      if (!history || !changesReceiver(history, name)) return false;
      this.callMethod(site, call, history, name, args);
    }
    return true;
  }

  waitOne(site: number): void {
    const last = this.pending.at(-1);
    if (last?.site === site && last.began === nextMoment() - 1) last.isEarly = true;
  }

  /** A call has gone on, so what it had called has ended. */
  returned(call: number): void {
    const { pending, histories } = this;
    if (pending.at(-1)?.isEarly) return void (pending.at(-1)!.isEarly = false);
    while (pending.at(-1)?.call === call) {
      const { site, began, histories: handed, key, isForeign } = pending.pop()!;
      head.watched = 0;
      if (isForeign) head.foreignAt = nextMoment();
      for (const history of handed)
        if (key === undefined || !this.noteProperty(history, key))
          histories.lookAfter(history, began);
      this.tell(site, call);
    }
    head.watched = pending.at(-1)?.call ?? 0;
  }

  /** Says whether it is a plain property, or was one. */
  private noteProperty(history: History, key: PropertyKey): boolean {
    const { object, type } = history;
    if (type.kind === 'hidden' || (type.kind === 'error' && key === 'stack')) return true;
    const value = ownValue(object, key);
    const descriptor = Unusual.descriptorOf(value);
    if (descriptor?.set || (value === ABSENT && descriptorOf(object, key)?.set)) return false;
    if (isData(value) && !descriptor) this.histories.see(value);
    this.histories.change(history, key, value);
    return true;
  }

  private handOver(site: number, call: number, receiver: unknown, args: unknown[]): void {
    head.foreignAt = nextMoment();
    const objects = [receiver, ...args].filter(isData);
    if (!objects.length) return;
    const handed = this.histories.walk(objects, 'shared');
    for (const history of objects.map((each) => this.histories.find(each)))
      if (history) history.usedAt = nextMoment();
    this.expect({ site, call, histories: handed, isForeign: true });
  }

  private changeArgument(site: number, call: number, name: string, args: unknown[]): void {
    const [target, key] = args;
    if (!isObject(target)) return;
    const history = this.histories.of(target);
    const hasKey = /^(set|defineProperty|deleteProperty)$/.test(name) && isKey(key);
    const isPlain = hasKey && !types.isProxy(target);
    this.expect({ site, call, histories: [history], key: isPlain ? key : undefined });
  }

  private callMethod(
    site: number,
    call: number,
    history: History,
    name: string,
    args: unknown[],
  ): void {
    // A look that is due must not come between the change's entry and the change.
    this.histories.see(history.object);
    const replayed = argumentsToReplay(history, name, args);
    history.usedAt = nextMoment();
    if (!replayed) {
      const { kind } = history.type;
      const key = kind === 'regexp' ? 'lastIndex' : undefined;
      if (kind !== 'hidden') this.expect({ site, call, histories: [history], key });
      return;
    }
    for (const each of args) if (isData(each)) this.histories.see(each);
    this.histories.change(history, METHOD, [name, ...replayed]);
    this.tell(site, call);
  }

  private expect({ site, call, histories, key, isForeign }: Omit<Pending, 'began'>): void {
    this.pending.push({ site, call, histories, key, isForeign, began: nextMoment() });
    this.tell(site, call);
    head.watched = call;
  }
}
