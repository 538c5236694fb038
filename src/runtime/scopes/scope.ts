import { SIGIL } from '../../protocol/marks';
import { hooks } from '../hooks';
import { realm } from '../realm';
import { ABSENT, Binding, type Surroundings } from './binding';
import type { Instance } from './instance';

/** The top-level names of one file. */
export class Scope implements Surroundings {
  readonly bindings = new Map<string, Binding>();
  /** Set once the user has evaluated here. A module that was only imported gets no leniency. */
  isInteractive = false;
  /** In a live file, where statements are skipped, there is no last value to speak of. */
  hasRecent = true;
  /** Told of each binding that is made. */
  onBinding: ((binding: Binding) => void) | undefined;
  readonly recent = new Map<'_' | '_error', unknown>();
  /** For a component's script. */
  instance: Instance | undefined;

  constructor(readonly own: (name: string) => unknown) {}

  binding(name: string): Binding {
    let binding = this.bindings.get(name);
    if (binding) return binding;
    this.bindings.set(name, (binding = new Binding(name, this)));
    this.onBinding?.(binding);
    return binding;
  }

  lenient(name: string): unknown {
    this.onMiss(name);
    if (!this.isInteractive) return ABSENT;
    const exposed = hooks.exposed.get(name);
    if (exposed) return exposed();
    if (name === '_' || name === '_error') return this.hasRecent ? this.recent.get(name) : ABSENT;
    return this.builtIn(name);
  }

  lastResort(name: string): unknown {
    this.supplyGlobal(name);
    return name in realm.global ? Reflect.get(realm.global, name) : this.declaredOnly(name);
  }

  /** The names as an object, for the `with` around code that has a direct `eval`. */
  asObject(): object {
    return new Proxy(Object.create(null) as object, {
      has: (_, name) => {
        const isOutside =
          typeof name !== 'string' || name[0] === SIGIL || name === 'eval' || name === 'arguments';
        return !isOutside && this.isOwnName(name);
      },
      get: (_, name) => (typeof name === 'string' ? this.binding(name).current() : undefined),
      set: (_, name, value) => {
        this.binding(String(name)).sloppy.value = value;
        return true;
      },
      deleteProperty: () => false,
    });
  }

  // A host overrides these four, and not their callers: V8 takes `super.x` for a side effect.

  /** Told of a name that is neither declared nor a global. */
  protected onMiss(_name: string): void {}

  /** What evaluated code gets by this name without an import. */
  protected builtIn(_name: string): unknown {
    return ABSENT;
  }

  /** The last chance to define a global that is being read. */
  protected supplyGlobal(_name: string): void {}

  /** What the file's types say of a name that has no value. */
  protected declaredOnly(_name: string): unknown {
    return ABSENT;
  }

  private isOwnName(name: string): boolean {
    if (this.bindings.get(name)?.isDeclared || this.own(name) !== ABSENT) return true;
    return !(name in realm.global) && this.lenient(name) !== ABSENT;
  }
}
