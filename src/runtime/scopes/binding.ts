import { shownName } from '../../protocol/built-code';
import type { BindingKind } from '../../protocol/code';
import { globalReader, passingGlobals } from '../code/globals';
import { programError, realm } from '../realm';

export const ABSENT = Symbol('absent');

/** What a name means while its file has not declared it, other than a global. */
export interface Surroundings {
  /** Comes before the globals, as `require` does. */
  own(name: string): unknown;
  /** Comes after them, as core modules do. */
  lenient(name: string): unknown;
  /** For a read that would otherwise fail. `typeof` does not get this far. */
  lastResort(name: string): unknown;
}

/** Reads an export that is no binding. Unless it `runsNoGetter`, that may be a side effect. */
type Reader = (() => unknown) & { runsNoGetter?: boolean };

export const withoutGetter = (read: () => unknown): Reader =>
  Object.assign(read, { runsNoGetter: true });

/** Where an imported name gets its value. */
export interface Source {
  read(): unknown;
  /** For `typeof`. */
  probe(): unknown;
  /** Finds the binding or the reader behind it, and reads neither. `read` then has nothing to store. */
  lookUp?(): Binding | Reader | undefined;
  /** Equal for two imports of one name from one loading of a module. */
  identity?(): string;
  /** The workspace file that it comes from. */
  file?: string;
}

/** All that a binding is at one moment. */
export interface BindingState {
  state: State;
  value?: unknown;
  source?: Source;
}

type State = 'unbound' | 'uninitialised' | 'import' | BindingKind;

const OWN_NAMES = /^(require|module|exports|__dirname|__filename)$/;

/** Imported names that hold a copy of what they import. */
const copies = new Set<Binding>();

export function dropCopies(): void {
  for (const binding of copies) binding.value = undefined;
  copies.clear();
}

/** Takes the assignments that need more than a store. */
class Gate {
  constructor(
    private readonly binding: Binding,
    private readonly isStrict: boolean,
  ) {}

  get value(): unknown {
    return this.binding.current();
  }

  set value(value: unknown) {
    this.binding.assign(value, this.isStrict);
  }
}

/**
 * One top-level name of one file. Compiled code reads `value ?? read()` and writes `strict.value`,
 * so an ordinary variable costs a load or a store. All else (the dead zone, constants, imports and
 * globals) is behind `read` and the gates.
 */
export class Binding {
  /** Added with the first value, so that V8 lays it out for that kind of value. */
  declare value: unknown;
  /** A field, so that V8 inlines a different function at each use. */
  read: () => unknown = this.readSlowly;
  strict: { value: unknown } = this;
  sloppy: { value: unknown } = this;
  private state: State = 'unbound';
  private source: Source | undefined = undefined;
  private isCopied = false;
  private gates: [Gate, Gate] | undefined = undefined;
  private concealed:
    { saved: BindingState; onUse(binding: Binding, saved: BindingState): void } | undefined =
    undefined;

  constructor(
    readonly name: string,
    private readonly surroundings: Surroundings,
  ) {
    // A hidden class for each name lets V8 fold a constant, and update a number in place.
    (this as Record<string, unknown>)[` ${name}`] = 0;
    this.unbind();
  }

  get isBound(): boolean {
    this.reveal();
    return this.state !== 'unbound' && this.state !== 'uninitialised';
  }

  get isDeclared(): boolean {
    this.reveal();
    return this.state !== 'unbound';
  }

  get isImport(): boolean {
    this.reveal();
    return this.state === 'import';
  }

  current(): unknown {
    return this.value ?? this.read();
  }

  /** For `typeof`, to which a name that is not defined is no error. */
  probe(): unknown {
    this.reveal();
    if (this.source) return this.source.probe();
    if (this.isDeclared) return this.current();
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
    return module === ABSENT ? this.current() : module;
  }

  initialise(kind: BindingKind, value: unknown): void {
    this.become(kind, value, this.readSlowly);
  }

  link(source: Source): void {
    this.become('import', undefined, source.read);
    this.source = source;
  }

  /** Lets an importer read this as fast as a name of its own, unless this is likely to change. */
  copyTo(importer: Binding): void {
    this.reveal();
    const { state, value } = this;
    if (state !== 'const' && (state === 'import' || typeof value !== 'function')) return;
    importer.value = value;
    copies.add(importer);
    if (this.isCopied) return;
    this.isCopied = true;
    this.setGates();
  }

  /** A name that is declared again keeps its value until it has a new one. */
  hoist(kind: BindingKind): void {
    const own = !this.isDeclared ? this.surroundings.own(this.name) : ABSENT;
    if (kind === 'var') this.initialise(kind, own === ABSENT ? this.value : own);
    else if (!this.isBound) this.become('uninitialised', undefined, this.readSlowly);
  }

  unbind(): void {
    const isGlobal =
      this.name in realm.global && !OWN_NAMES.test(this.name) && !passingGlobals.has(this.name);
    this.become('unbound', undefined, isGlobal ? globalReader(this.name) : this.readSlowly);
  }

  assign(value: unknown, isStrict: boolean): void {
    this.reveal();
    const { name, state } = this;
    if (state === 'let' || state === 'var') return this.initialise(state, value);
    if (this.isBound) {
      throw programError(realm.TypeError, 'Assignment to constant variable.', this.assign);
    }
    if (this.isDeclared) throw this.referenceError(this.assign);
    if (this.surroundings.own(name) !== ABSENT) return this.initialise('var', value);
    if (isStrict && !(name in realm.global)) throw this.referenceError(this.assign);
    Reflect.set(realm.global, name, value);
  }

  save(): BindingState {
    const { state, value, source } = this;
    return this.concealed?.saved ?? (source ? { state, source } : { state, value });
  }

  restore({ state, value, source }: BindingState): void {
    this.concealed = undefined;
    if (source) this.link(source);
    else if (state === 'unbound') this.unbind();
    else this.become(state, value, this.readSlowly);
  }

  /** Makes the next use of any kind call `onUse`, which must restore it. Until then it costs nothing. */
  conceal(onUse: (binding: Binding, saved: BindingState) => void, saved = this.save()): void {
    this.concealed = undefined;
    this.become('uninitialised', undefined, this.readConcealed);
    this.concealed = { saved, onUse };
  }

  private reveal(): void {
    this.concealed?.onUse(this, this.concealed.saved);
  }

  private readConcealed(): unknown {
    this.reveal();
    return this.current();
  }

  private become(state: State, value: unknown, read: () => unknown): void {
    this.reveal();
    if (this.isCopied) dropCopies();
    copies.delete(this);
    this.state = state;
    if (!Object.is(this.value, value)) this.value = value;
    this.read = read;
    this.source = undefined;
    this.isCopied = false;
    this.setGates();
  }

  private setGates(): void {
    const isPlain = (this.state === 'let' || this.state === 'var') && !this.isCopied;
    if (isPlain) this.strict = this.sloppy = this;
    else [this.strict, this.sloppy] = this.gates ??= [new Gate(this, true), new Gate(this, false)];
  }

  private lookOutside(): unknown {
    const own = this.surroundings.own(this.name);
    if (own !== ABSENT) return own;
    if (this.name in realm.global) return Reflect.get(realm.global, this.name);
    return this.surroundings.lenient(this.name);
  }

  private readSlowly(): unknown {
    if (this.isBound) return this.value;
    let value = this.isDeclared ? ABSENT : this.lookOutside();
    if (value === ABSENT && !this.isDeclared) value = this.surroundings.lastResort(this.name);
    if (value === ABSENT) throw this.referenceError(this.readSlowly);
    return value;
  }

  private referenceError(from: (...args: never[]) => unknown): Error {
    const message = this.isDeclared
      ? `Cannot access '${shownName(this.name)}' before initialization`
      : `${shownName(this.name)} is not defined`;
    return programError(realm.ReferenceError, message, from);
  }
}
