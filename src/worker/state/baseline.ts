// The globals, built-ins and settings as a new process has them, to put them back for a fresh run.
import { passingGlobals } from '../../runtime/code/globals';
import { originalOf, wrapperOf } from '../../runtime/function-text';
import { isObject, realm } from '../../runtime/realm';
import { eagerGlobals, isBookkeeping, withPrototype } from './built-ins';
import { isSameList } from './object-state';
import { consoleSettings, processSettings, type Setting } from './settings';

type Properties = Map<string | symbol, PropertyDescriptor>;

interface Difference {
  holder: object;
  key: string | symbol;
  wanted: PropertyDescriptor | undefined;
  present: PropertyDescriptor | undefined;
}

const propertiesOf = (holder: object): Properties =>
  new Map(
    Reflect.ownKeys(holder).map((key) => [key, Reflect.getOwnPropertyDescriptor(holder, key)!]),
  );

const FIELDS = ['value', 'get', 'set', 'writable', 'configurable'] as const;

export class Baseline {
  private readonly objects = new Map<object, Properties>();
  private readonly settings = new Map<Setting, unknown[]>();

  constructor(coreModules: Iterable<object>) {
    const globals = eagerGlobals().map((key): unknown => Reflect.get(realm.global, key));
    for (const value of [realm.global, ...globals.filter(isObject), ...coreModules])
      this.add(value);
    for (const setting of [...processSettings, ...consoleSettings])
      this.settings.set(setting, setting.read());
  }

  add(value: object): void {
    for (const holder of withPrototype(value))
      if (!this.objects.has(holder)) this.objects.set(holder, propertiesOf(holder));
  }

  /** A property that has been made permanent, or a frozen built-in, cannot be put back. */
  get canRestore(): boolean {
    return this.differences().every(
      ({ holder, key, present }) =>
        // Node's `fetch` leaves such a symbol, and so do packages that expect to be loaded twice.
        (holder === realm.global && typeof key === 'symbol') ||
        (Reflect.isExtensible(holder) && (present?.configurable ?? true)) ||
        !!(present?.writable && this.objects.get(holder)!.has(key)),
    );
  }

  /** Gives whether anything had changed. */
  restore(): boolean {
    let hasChanged = false;
    for (const { holder, key, wanted } of this.differences()) {
      const isDone = wanted
        ? Reflect.defineProperty(holder, key, wanted)
        : Reflect.deleteProperty(holder, key);
      hasChanged ||= isDone && !wanted?.get;
    }
    for (const [setting, values] of this.settings)
      if (!isSameList(setting.read(), values)) setting.write(values);
    return hasChanged;
  }

  private differences(): Difference[] {
    const found: Difference[] = [];
    for (const [holder, properties] of this.objects) {
      const now = propertiesOf(holder);
      for (const key of new Set([...properties.keys(), ...now.keys()])) {
        const present = now.get(key);
        let wanted = properties.get(key);
        if (isBookkeeping(holder, key)) continue;
        if (holder === realm.global && passingGlobals.has(key as string)) continue;
        // Gloss has wrapped some functions since.
        const value: unknown = wanted ? wanted.value : present?.value;
        if (wanted && isObject(value)) wanted = { ...wanted, value: wrapperOf(value) };
        if (!wanted && isObject(value) && originalOf(value) !== value) continue;
        if (FIELDS.some((field) => !Object.is(wanted?.[field], present?.[field])))
          found.push({ holder, key, wanted, present });
      }
    }
    return found;
  }
}
