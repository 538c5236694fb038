// What a program can change in Node that is no plain property, each as a list that can be put back.
import { EventEmitter } from 'node:events';
import { inspect, types } from 'node:util';
import { realm } from '../../runtime/realm';
import { process } from '../host/node';

export interface Setting {
  read(): unknown[];
  write(values: readonly unknown[]): void;
  /** Any code may depend on it, without naming `process`. */
  isAmbient: boolean;
}

const { cwd, chdir } = process;

function pairsOf(values: readonly unknown[]): [string, unknown][] {
  return values.flatMap((key, at) => (at % 2 ? [] : [[key as string, values[at + 1]]]));
}

const record = (of: () => object): Setting => ({
  isAmbient: true,
  read: () => Object.entries(of()).flat(),
  write(values) {
    const target = of();
    const wanted = new Map(pairsOf(values));
    for (const key of Object.keys(target))
      if (!wanted.has(key)) Reflect.deleteProperty(target, key);
    for (const [key, value] of wanted)
      if (Reflect.get(target, key) !== value) Reflect.set(target, key, value);
  },
});

const list = (of: () => unknown[]): Setting => ({
  isAmbient: true,
  read: () => [...of()],
  write: (values) => void of().splice(0, Infinity, ...values),
});

const property = (holder: object, key: string, isAmbient: boolean): Setting => ({
  isAmbient,
  read: () => [Reflect.get(holder, key) as unknown],
  write: ([value]) => void Reflect.set(holder, key, value),
});

const folder: Setting = {
  isAmbient: true,
  read() {
    try {
      return [cwd()];
    } catch {
      // It has been removed.
      return [];
    }
  },
  write([wanted]) {
    try {
      if (wanted) chdir(wanted as string);
    } catch {
      // The same.
    }
  },
};

/** Gloss's own listeners are functions of its own realm. */
function programListeners(): [string, () => void][] {
  const emitter = process as EventEmitter;
  return emitter
    .eventNames()
    .flatMap((event) =>
      emitter.rawListeners(event).map((each) => [event, each] as [string, () => void]),
    )
    .filter(([, listener]) => !(listener instanceof Function));
}

const listeners: Setting = {
  isAmbient: false,
  read: () => programListeners().flat(),
  write(values) {
    const emitter = process as EventEmitter;
    const present = programListeners();
    const wanted = pairsOf(values) as [string, () => void][];
    const differs = present.findIndex(([, listener], at) => listener !== wanted[at]?.[1]);
    const from = differs < 0 ? present.length : differs;
    for (const [event, listener] of present.slice(from)) emitter.removeListener(event, listener);
    for (const [event, listener] of wanted.slice(from)) emitter.on(event, listener);
  },
};

/** The labels of `console.count` and `console.time`. */
export const consoleSettings: Setting[] = Reflect.ownKeys(realm.global.console)
  .map((key): unknown => Reflect.getOwnPropertyDescriptor(realm.global.console, key)?.value)
  .filter((value) => types.isMap(value))
  .map((labels) => ({
    isAmbient: false,
    read: () => [...labels].flatMap(([label, value]) => [label, value]),
    write(values) {
      labels.clear();
      for (const [label, value] of pairsOf(values)) labels.set(label, value);
    },
  }));

export const environmentSetting = record(() => process.env);
export const argumentsSetting = list(() => process.argv);

export const processSettings: Setting[] = [
  environmentSetting,
  argumentsSetting,
  folder,
  listeners,
  property(process, 'exitCode', false),
  property(EventEmitter, 'defaultMaxListeners', true),
  record(() => inspect.defaultOptions),
];
