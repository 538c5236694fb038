// The objects of one statement, as far as its text tells them apart.

/** All that one expression makes, or all that lies at one depth behind a top-level name. */
export interface Thing {
  readonly members: Set<Thing>;
  readonly name?: string;
  readonly depth?: number;
}

export type Things = ReadonlySet<Thing>;

export const NOTHING: Things = new Set();
const DEEPEST = 3;

export const union = (...all: Things[]): Things => new Set(all.flatMap((each) => [...each]));

export const membersOf = (things: Things): Things =>
  union(...[...things].map((each) => each.members));

/** These, and all that they lead to. */
export function closureOf(things: Things): Things {
  const found = new Set(things);
  for (const each of found) for (const member of each.members) found.add(member);
  return found;
}

export class Objects {
  /** Set when any set has grown, after which the statement is gone through again. */
  hasGrown = false;
  readonly written = new Set<Thing>();
  readonly passed = new Set<Thing>();
  private readonly made = new Map<unknown, Thing>();
  private readonly outer = new Map<string, Thing>();

  /** What a top-level name holds. `*` is anything at all. */
  behind(name: string, depth = 0): Things {
    const key = `${name} ${depth}`;
    let thing = this.outer.get(key);
    if (!thing) {
      this.outer.set(key, (thing = { members: new Set(), name, depth }));
      this.add(thing.members, this.behind(name, Math.min(depth + 1, DEEPEST)));
    }
    return new Set([thing]);
  }

  get anything(): Things {
    return this.behind('*', DEEPEST);
  }

  make(by: unknown, members: Things): Things {
    const thing = this.made.get(by) ?? { members: new Set() };
    this.made.set(by, thing);
    this.add(thing.members, members);
    return new Set([thing]);
  }

  write(targets: Things, values: Things): void {
    for (const target of targets) {
      this.written.add(target);
      this.add(target.members, values);
    }
  }

  /** Other code gets these, and may put anything into those that the statement has made. */
  pass(things: Things): void {
    for (const thing of closureOf(things)) {
      this.passed.add(thing);
      if (thing.name === undefined) this.add(thing.members, this.anything);
    }
  }

  add(set: Set<Thing>, things: Things): void {
    const { size } = set;
    for (const thing of things) set.add(thing);
    this.hasGrown ||= set.size > size;
  }
}
