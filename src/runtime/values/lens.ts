// While a recorded value is printed or opened, each object in it is seen as it was at that moment.

export interface Seen {
  /** The object itself, or a copy whose members are what its own were. */
  object: object;
  /** Code that is not recorded may have changed it, so that it was not like this. */
  isUnsure: boolean;
  /** For an object of which only a preview was kept. */
  text?: string;
}

export interface Lens {
  see(object: object): Seen;
  /** With all that it holds, for code that will read it by itself. */
  whole(object: object): object;
  privates(object: object): { name: string; value: unknown; isUnsure: boolean }[];
}

export const looking: { through: Lens | undefined } = { through: undefined };

export function withLens<Result>(lens: Lens | undefined, action: () => Result): Result {
  const outer = looking.through;
  looking.through = lens;
  try {
    return action();
  } finally {
    looking.through = outer;
  }
}
