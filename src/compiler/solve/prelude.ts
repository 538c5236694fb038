// What a trial's realm has besides the language. It is copied there, so it may use nothing around it.

export interface Layout {
  /** For each local name: the module and the name that it is imported from. */
  imported: [local: string, module: number, name: string][];
  /** Exported name, module, and the name there. */
  passed: [string, number, string][];
  passesAll: number[];
  /** Names that no part declares, and that have no borrowed value. */
  outside: string[];
  imports: Record<string, number>;
  isCommonJs: boolean;
}

type Body = (names: object, module: object, require: (specifier: string) => unknown) => unknown;

export interface Trial {
  /** The number of the part that is running. */
  at: number;
  /** The first thing outside that the code reached for, and the part that was running then. */
  touched?: { name: string; at: number };
  outcome?: { value: unknown } | { error: string };
  hits: Record<string, true>;
  hit(id: string, value: unknown): unknown;
  load(index: number): Record<string, unknown>;
  run(layouts: Layout[], bodies: Body[], borrowed: object[]): void;
}

export function prelude(): Trial {
  const loaded: { exports: Record<string, unknown> }[] = [];
  let given: Parameters<Trial['run']>;
  const touch = (name: string): never => {
    trial.touched ??= { name, at: trial.at };
    throw new Error(name);
  };
  const getter = (holder: object, name: string, get: () => unknown): unknown =>
    Object.defineProperty(holder, name, { get, enumerable: true, configurable: true });

  function read(index: number, name: string): unknown {
    const exports = trial.load(index);
    const isWhole = name === 'default' && given[0][index]!.isCommonJs && !exports.__esModule;
    return name === '*' || isWhole ? exports : exports[name];
  }

  function start(index: number): unknown {
    const [{ imported, passed, passesAll, outside, imports }, body] = [
      given[0][index]!,
      given[1][index]!,
    ];
    const module = (loaded[index] = { exports: {} });
    const names = Object.assign(Object.create(null) as object, given[2][index]);
    for (const name of outside) getter(names, name, () => touch(name));
    for (const [local, from, name] of imported) getter(names, local, () => read(from, name));
    for (const [exported, from, name] of passed)
      getter(module.exports, exported, () => read(from, name));
    for (const from of passesAll) {
      for (const name of Object.keys(trial.load(from)))
        if (name !== 'default') getter(module.exports, name, () => read(from, name));
    }
    return body(names, module, (specifier) =>
      Object.hasOwn(imports, specifier) ? trial.load(imports[specifier]!) : touch(specifier),
    );
  }

  const trial: Trial = {
    at: -1,
    hits: {},
    hit: (id, value) => ((trial.hits[id] = true), value),
    load(index) {
      const { at } = trial;
      if (!loaded[index]) start(index);
      trial.at = at;
      return loaded[index]!.exports;
    },
    run(...parts) {
      given = parts;
      (start(0) as Promise<[unknown]>).then(
        ([value]) => (trial.outcome = { value }),
        (error: unknown) => (trial.outcome = { error: String(error) }),
      );
    },
  };

  Math.random = () => touch('Math.random');
  const clock = (): never => touch('the clock');
  Date.now = clock;
  globalThis.Date = new Proxy(Date, {
    apply: clock,
    construct: (real, args, as) => (args.length ? Reflect.construct(real, args, as) : clock()),
  });
  return trial;
}
