import { builtinModules } from 'node:module';
import { ABSENT, Binding, type Surroundings } from './binding';
import type { Instance } from './components/instance';
import { dom } from './dom/dom';
import { TESTED } from './dom/exposure';
import { fromOutside } from './live/outside';
import { application, realm } from './realm';

const CORE_MODULES = new Set(builtinModules.filter((name) => /^[a-z][a-z\d_]*$/.test(name)));
// `typeof module` is how code tells that it is CommonJS; the others warn when loaded.
for (const name of ['module', 'sys', 'punycode']) CORE_MODULES.delete(name);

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
    if (TESTED.includes(name)) dom.look();
    if (!this.isInteractive) return ABSENT;
    const exposed = application?.values.get(name);
    if (exposed) return exposed();
    if (name === '_' || name === '_error') return this.hasRecent ? this.recent.get(name) : ABSENT;
    return CORE_MODULES.has(name) ? fromOutside(require(`node:${name}`)) : ABSENT;
  }

  lastResort(name: string): unknown {
    dom.demand(name);
    return name in realm.global ? Reflect.get(realm.global, name) : ABSENT;
  }

  /** The names as an object, for the `with` around code that has a direct `eval`. */
  asObject(): object {
    return new Proxy(Object.create(null) as object, {
      has: (_, name) => {
        const isOutside = typeof name !== 'string' || name === 'eval';
        return !isOutside && this.isOwnName(name);
      },
      get: (_, name) => (typeof name === 'string' ? this.binding(name).current() : undefined),
      set: (_, name, value) => {
        this.binding(String(name)).sloppy.value = value;
        return true;
      },
    });
  }

  private isOwnName(name: string): boolean {
    if (this.bindings.get(name)?.isDeclared || this.own(name) !== ABSENT) return true;
    return !(name in realm.global) && this.lenient(name) !== ABSENT;
  }
}
