// A file as a dev server has served it. One text of it can run as several modules: a route that a
// plugin splits, or the two copies that Next's server has.
import type { Accessors, Forwarded, Linked, ServedTable } from '../../protocol/served';
import type { Callable } from '../function-text';
import { programError, realm } from '../realm';
import type { Home } from '../run/logpoints';
import { Forwarding, noteDefinition, noteRegistered } from '../run/successors';
import { ABSENT } from '../scopes/binding';
import type { Scope } from '../scopes/scope';
import { evaluatedConsole } from './console';
import { required } from './imports';
import { ServedScope, type Variables } from './variables';

export type Names = Record<string, Accessors>;

const MAX_COPIES = 8;
const LAST_COPY = 'the copy of the module that was loaded last';

/** Elsewhere, a module that runs again has replaced the one before it. */
export const bundler = { keepsCopies: false };

/** A top-level statement of a served module. */
export class Frame extends Forwarding {
  readonly handlers: Callable[] = [];

  constructor(readonly code: Forwarded) {
    super();
  }

  handler(given: Callable): Callable {
    this.handlers.push(given);
    return given;
  }
}

interface Copy {
  names: Names;
  frames: readonly Frame[];
}

export class ServedUnit implements Home, Variables {
  /** What the dev server has given the latest evaluation. */
  linked: Linked | undefined;
  /** How many instances of its component have been made. */
  instances = 0;
  private version: number | undefined;
  /** The latest first. */
  private copies: Copy[] = [];
  private instance: Names = {};
  private current: Scope | undefined;

  get meta(): object {
    return this.linked?.meta ?? {};
  }

  get scope(): Scope {
    return (this.current ??= this.makeScope());
  }

  /** With a binding for each of its variables. */
  get wholeScope(): Scope {
    const { scope } = this;
    for (const names of this.tables) for (const name of Object.keys(names)) scope.binding(name);
    return scope;
  }

  /** What has been evaluated in it goes, as this module knows nothing of that. */
  add({ version }: ServedTable, copy: Copy): void {
    if (version !== this.version) Object.assign(this, { copies: [], instance: {}, instances: 0 });
    this.version = version;
    this.copies = [copy, ...this.copies.slice(0, MAX_COPIES)];
    this.current = undefined;
  }

  addInstance(names: Names): void {
    this.instance = names;
    this.instances++;
  }

  accessorsOf(name: string): Accessors | undefined {
    const all = this.tables.flatMap((names) => (Object.hasOwn(names, name) ? [names[name]!] : []));
    const [read, write] = all[0] ?? [];
    return read && [read, write && ((value) => all.forEach((each) => each[1]?.(value)))];
  }

  isForwarded(name: string): boolean {
    return this.copies.some(({ frames }) =>
      frames.some(({ code }) => 'name' in code && code.name === name),
    );
  }

  isAmbiguous(name: string): boolean {
    return !!this.readOf(name);
  }

  /** Whose variable a name is read from, where another may hold something else. */
  readOf(name: string): string | undefined {
    if (Object.hasOwn(this.instance, name))
      return this.instances > 1 ? 'the instance of the component that was made last' : undefined;
    const holders = bundler.keepsCopies
      ? this.copies.filter(({ names }) => Object.hasOwn(names, name))
      : [];
    try {
      const values = new Set(holders.map(({ names }) => names[name]![0]()));
      return values.size > 1 ? LAST_COPY : undefined;
    } catch {
      // One of them has not got as far as that.
      return holders.length > 1 ? LAST_COPY : undefined;
    }
  }

  thisValue(): undefined {
    return undefined;
  }

  takeMetaEnv(): void {}

  export(): void {}

  importLater(): Promise<unknown> {
    const message = 'import() cannot be evaluated in a served module. Use an import statement.';
    return realm.Promise.reject(programError(realm.Error, message, this.importLater));
  }

  private get tables(): Names[] {
    return [this.instance, ...this.copies.map(({ names }) => names)];
  }

  private makeScope(): Scope {
    const load = (specifier: string): unknown => required(specifier, this.linked);
    const own = (name: string): unknown =>
      name === 'console' ? evaluatedConsole : name === 'require' ? load : ABSENT;
    const scope = new ServedScope(own, this);
    for (const { names, frames } of this.copies.toReversed())
      for (const frame of frames) {
        const { code, handlers } = frame;
        const name = 'name' in code ? code.name : code.handlers.receiver;
        try {
          const value = Object.hasOwn(names, name)
            ? names[name]![0]()
            : scope.binding(name).current();
          if ('name' in code)
            noteDefinition(scope, name, frame, value as Callable, code.kind === 'class');
          else if (handlers.length)
            noteRegistered(code.handlers, { receiver: value, frame, handlers });
        } catch {
          // The module has not got as far as that.
        }
      }
    return scope;
  }
}

const units = new Map<string, ServedUnit>();

export function unitOf(file: string): ServedUnit {
  if (!units.has(file)) units.set(file, new ServedUnit());
  return units.get(file)!;
}
