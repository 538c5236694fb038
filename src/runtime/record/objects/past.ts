// The recording's objects as they were at one moment.
import { countUpTo } from '../../../protocol/count-up-to';
import { privateFields, types } from '../../inspection';
import { isObject } from '../../realm';
import { withLens, type Lens, type Seen } from '../../values/lens';
import { chainOf, mayHavePrivates, withoutProxies } from '../../values/members';
import { mockCalls } from '../../values/mock-calls';
import { eachChild, readContents, type Contents } from './contents';
import { emptyCopy, fill } from './copies';
import type { Histories } from './histories';
import type { History } from './history';
import { classOf, isNamespace, type Kind } from './kinds';
import { replayOf } from './replay';

/** Values for code to run on: each object is the real one, unless it or something in it has changed since. */
export interface Rebuilt {
  values: unknown[];
  /** For each value: how deep in it lies the first thing that is not, or may not be, as it was. */
  doubts: number[];
}

interface Node {
  root: number;
  level: number;
  holders: object[];
  contents?: Contents;
  kind?: Kind;
}

const MAX_OBJECTS = 50_000;
const HOOK_OBJECTS = 500;

/** What each whole copy stands for. */
const standIns = new WeakMap<object, { original: object; isUnsure: boolean }>();

export const originalOf = (value: object): object => standIns.get(value)?.original ?? value;

const readers = new WeakMap<object, boolean>();

/** Whether reading one of its properties may run code that reads deeper. */
function readsDeeper(value: object): boolean {
  const [, ...classes] = chainOf(value).slice(0, -1);
  return classes.some((prototype) => {
    const runs = (key: PropertyKey): boolean =>
      key === 'valueOf' ||
      key === Symbol.toPrimitive ||
      (key !== 'size' && !!Reflect.getOwnPropertyDescriptor(prototype, key)?.get);
    if (!readers.has(prototype)) readers.set(prototype, Reflect.ownKeys(prototype).some(runs));
    return readers.get(prototype);
  });
}

export class Past implements Lens {
  constructor(
    private readonly histories: Histories,
    readonly moment: number,
  ) {}

  see(object: object): Seen {
    const standIn = standIns.get(object);
    if (standIn) return { object, isUnsure: standIn.isUnsure };
    const history = this.histories.find(object);
    const replay = replayOf(history);
    if (!replay) return { object, isUnsure: holdsAnything(object) };
    const { kind } = history!.type;
    if (kind === 'hidden') return { object, isUnsure: isNamespace(object) };
    const version = replay.versionAt(this.moment);
    const isSure = withLens(undefined, () => replay.isSure(this.moment, version));
    const isUnsure = !isSure || (kind === 'function' && !!mockCalls(object));
    if (withLens(undefined, () => replay.isPresent(version))) return { object, isUnsure };
    return kind === 'sealed'
      ? { object, isUnsure, text: replay.contentsAt(version).inner as string }
      : { object: replay.copyAt(version), isUnsure };
  }

  whole(object: object): object {
    return standIns.has(object)
      ? object
      : (this.rebuild([object], { most: HOOK_OBJECTS }).values[0] as object);
  }

  privates(given: object): { name: string; value: unknown; isUnsure: boolean }[] {
    const object = originalOf(given);
    const known = this.histories.privates.get(object) ?? new Map<string, unknown[]>();
    const present = mayHavePrivates(object) ? privateFields(object) : [];
    const names = new Set([...present.map(([name]) => name), ...known.keys()]);
    return Array.from(names, (name) => {
      const values = known.get(name) ?? [];
      const count = countUpTo(values.length / 2, (at) => (values[2 * at] as number) <= this.moment);
      if (count) return { name, value: values[2 * count - 1], isUnsure: false };
      const value = values.length ? values[1] : present.find(([each]) => each === name)?.[1];
      return { name, value, isUnsure: true };
    });
  }

  /** `levels`: how far into the values the code reads, if it calls nothing. */
  rebuild(values: readonly unknown[], { levels = Infinity, most = MAX_OBJECTS } = {}): Rebuilt {
    const doubts = values.map(() => Infinity);
    const nodes = new Map<object, Node>();
    const limits = new Map<object, number>();
    const changed = new Set<object>();
    const unsure = new Set<object>();
    const targetOf = (value: object): object => this.histories.find(value)?.object ?? value;
    const reach = (value: object, root: number, level: number, limit: number): Node => {
      const object = targetOf(value);
      if (!nodes.has(object)) nodes.set(object, { root, level, holders: [] });
      limits.set(object, Math.max(limit, limits.get(object) ?? 0));
      return nodes.get(object)!;
    };
    for (const [at, value] of values.entries()) if (isObject(value)) reach(value, at, 0, levels);
    let count = 0;
    for (const [object, node] of nodes) {
      const { root, level } = node;
      const limit = limits.get(object)!;
      if (level >= limit) continue;
      const history = ++count <= most ? this.histories.find(object) : undefined;
      const replay = replayOf(history);
      const seen = count <= most ? this.see(object) : { object, isUnsure: true };
      const isChanged = seen.object !== object || seen.text !== undefined;
      // A copy would have no private fields for its methods, and none of a function's code.
      const isFixed = !!history && this.cannotBeCopied(history, levels);
      if (seen.isUnsure) unsure.add(object);
      if (seen.isUnsure || (isFixed && (isChanged || this.hasHiddenChanges(history))))
        doubts[root] = Math.min(doubts[root]!, level);
      if (!replay || history!.type.kind === 'sealed') continue;
      const contents = replay.contentsAt(replay.versionAt(this.moment));
      if (!isFixed) Object.assign(node, { contents, kind: history!.type.kind });
      if (isChanged && !isFixed) changed.add(object);
      const below = limit < Infinity && readsDeeper(object) ? Infinity : limit;
      const visit = (child: object): void =>
        void reach(child, root, level + 1, below).holders.push(object);
      eachChild(contents, visit);
      if (this.histories.privates.has(object))
        for (const { value } of this.privates(object)) if (isObject(value)) visit(value);
    }

    for (const object of changed)
      for (const holder of nodes.get(object)!.holders) {
        const { contents, root, level } = nodes.get(holder)!;
        if (contents) changed.add(holder);
        else doubts[root] = Math.min(doubts[root]!, level);
      }
    const copies = new Map<unknown, object>();
    for (const original of changed) {
      const { kind, contents } = nodes.get(original)!;
      const copy = emptyCopy(original, kind!, contents!);
      copies.set(original, copy);
      standIns.set(copy, { original, isUnsure: unsure.has(original) });
    }
    const map = (value: unknown): unknown =>
      (isObject(value) && copies.get(targetOf(value))) || value;
    for (const [original, copy] of copies) {
      const { kind, contents } = nodes.get(original as object)!;
      fill(copy, kind!, contents!, map);
    }
    return { values: values.map(map), doubts };
  }

  private cannotBeCopied({ type, object }: History, levels: number): boolean {
    if (type.kind === 'sealed' || type.kind === 'hidden') return true;
    const runsItsCode = levels === Infinity || readsDeeper(object);
    return runsItsCode && (type.kind === 'function' || mayHavePrivates(object));
  }

  private hasHiddenChanges({ object, usedAt, type }: History): boolean {
    const fields = this.histories.privates.get(object);
    if (!fields) return type.kind !== 'sealed' && usedAt > this.moment;
    return [...fields.values()].some((values) => (values.at(-2) as number) > this.moment);
  }
}

/** Of an object that was never seen. There is no doubt about a plain function, a class's prototype or a promise's outcome. */
function holdsAnything(given: object): boolean {
  const object = withoutProxies(given);
  if (!object || types.isPromise(object) || Object.hasOwn(object, 'constructor')) return false;
  const { kind } = classOf(object);
  return kind !== 'function' || readContents(object, kind).entries.length > 0;
}
