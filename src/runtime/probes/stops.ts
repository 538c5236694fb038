// The lines of an application's chunk that have logpoints. Compiled code asks at each line.
import type { Place } from '../../protocol/places';

export interface Listener {
  /** Its line in a chunk, or 0. */
  lineIn(chunk: number): number;
  reached(place: Place, locals: Record<string, unknown>): void;
}

interface Watched {
  listeners: readonly Listener[];
  all: Set<WeakRef<Stops>>;
}

const files = new Map<string, Watched>();

function watchedOf(file: string): Watched {
  if (!files.has(file)) files.set(file, { listeners: [], all: new Set() });
  return files.get(file)!;
}

export class Stops {
  /** By line. */
  on: Record<number, Listener[]> | undefined = undefined;

  constructor(
    readonly chunk: number,
    file: string,
  ) {
    const { all, listeners } = watchedOf(file);
    for (const each of all) if (!each.deref()) all.delete(each);
    all.add(new WeakRef(this));
    this.take(listeners);
  }

  at(line: number, offset: number, locals: Record<string, unknown>): void {
    // A console call that is the statement has the place at its start.
    const place = { chunk: this.chunk, offset: offset + 1, isInSource: true as const };
    for (const listener of this.on?.[line] ?? []) listener.reached(place, locals);
  }

  take(listeners: readonly Listener[]): void {
    this.on = undefined;
    for (const listener of listeners) {
      const line = listener.lineIn(this.chunk);
      if (line) ((this.on ??= {})[line] ??= []).push(listener);
    }
  }
}

export function listenAtStops(file: string, listeners: readonly Listener[]): void {
  const watched = watchedOf(file);
  watched.listeners = listeners;
  for (const stops of watched.all) stops.deref()?.take(listeners);
}
