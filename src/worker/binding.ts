import type { BindingKind } from '../protocol/code';
import { globalReader } from './globals';
import { programError, realm } from './realm';

export const ABSENT = Symbol('absent');

/** What a name means while its file has not declared it, other than a global. */
export interface Surroundings {
  /** Comes before the globals, as `require` does. */
  own(name: string): unknown;
  /** Comes after them, as core modules do. */
  lenient(name: string): unknown;
}

/** Where an imported name gets its value. */
export interface Source {
  read(): unknown;
  /** For `typeof`. */
  probe(): unknown;
}

type State = 'unbound' | 'uninitialised' | 'import' | BindingKind;

/**
 * One top-level name of one file. Compiled code reads `value ?? read()`, so a value costs a single
 * load, and all else (the dead zone, imports, globals) is behind `read`.
 */
export class Binding {
  value: unknown = undefined;
  /** A field, so that V8 inlines a different function at each use. */
  read: () => unknown = this.readSlowly;
  /** Whether an assignment only has to store. */
  private isPlain = false;
  private state: State = 'unbound';
  private source: Source | undefined = undefined;

  constructor(
    readonly name: string,
    private readonly surroundings: Surroundings,
  ) {
    this.unbind();
  }

  get isBound(): boolean {
    return this.state !== 'unbound' && this.state !== 'uninitialised';
  }

  get isDeclared(): boolean {
    return this.state !== 'unbound';
  }

  get strict(): unknown {
    return this.value ?? this.read();
  }

  set strict(value: unknown) {
    if (this.isPlain) this.value = value;
    else this.assign(value, true);
  }

  get sloppy(): unknown {
    return this.value ?? this.read();
  }

  set sloppy(value: unknown) {
    if (this.isPlain) this.value = value;
    else this.assign(value, false);
  }

  /** For `typeof`, to which a name that is not defined is no error. */
  probe(): unknown {
    if (this.source) return this.source.probe();
    if (this.isDeclared) return this.strict;
    const value = this.lookOutside();
    return value === ABSENT ? undefined : value;
  }

  /** For `delete`, which removes only a global. */
  holder(): object {
    return this.isDeclared ? Object.freeze({ [this.name]: true }) : realm.global;
  }

  /** `crypto` is both a global and a core module; this is for a member that only the module has. */
  preferModule(): unknown {
    const module = this.isDeclared ? ABSENT : this.surroundings.lenient(this.name);
    return module === ABSENT ? this.strict : module;
  }

  initialise(kind: BindingKind, value: unknown): void {
    this.become(kind, value, this.readSlowly);
  }

  link(source: Source): void {
    this.become('import', undefined, source.read);
    this.source = source;
  }

  /** A name that is declared again keeps its value until it has a new one. */
  hoist(kind: BindingKind): void {
    const own = this.state === 'unbound' ? this.surroundings.own(this.name) : ABSENT;
    if (kind === 'var') this.initialise(kind, own === ABSENT ? this.value : own);
    else if (!this.isBound) this.become('uninitialised', undefined, this.readSlowly);
  }

  unbind(): void {
    const isGlobal = this.name in realm.global && !OWN_NAMES.test(this.name);
    this.become('unbound', undefined, isGlobal ? globalReader(this.name) : this.readSlowly);
  }

  private become(state: State, value: unknown, read: () => unknown): void {
    this.state = state;
    this.value = value;
    this.read = read;
    this.source = undefined;
    this.isPlain = state === 'let' || state === 'var';
  }

  private lookOutside(): unknown {
    const own = this.surroundings.own(this.name);
    if (own !== ABSENT) return own;
    if (this.name in realm.global) return Reflect.get(realm.global, this.name);
    return this.surroundings.lenient(this.name);
  }

  private readSlowly(): unknown {
    if (this.isBound) return this.value;
    const value = this.isDeclared ? ABSENT : this.lookOutside();
    if (value === ABSENT) throw this.referenceError(this.readSlowly);
    return value;
  }

  private assign(value: unknown, isStrict: boolean): void {
    const { name, surroundings } = this;
    if (this.isBound) {
      throw programError(realm.TypeError, 'Assignment to constant variable.', this.assign);
    }
    if (this.isDeclared) throw this.referenceError(this.assign);
    if (surroundings.own(name) !== ABSENT) return this.initialise('var', value);
    if (!isStrict || name in realm.global) Reflect.set(realm.global, name, value);
    else throw this.referenceError(this.assign);
  }

  private referenceError(from: (...args: never[]) => unknown): Error {
    const message = this.isDeclared
      ? `Cannot access '${this.name}' before initialization`
      : `${this.name} is not defined`;
    return programError(realm.ReferenceError, message, from);
  }
}

const OWN_NAMES = /^(require|module|exports|__dirname|__filename)$/;
