// The least that a page must give the runtime. It has no inspector, and no engine to ask.
import { setHost } from '../../src/runtime/host';

export const events = [];

/** Only a value of its kind can be given to a built-in's own method. */
const branded = (type, key) => (value) => {
  const { get, value: method } = Object.getOwnPropertyDescriptor(type.prototype, key);
  try {
    (get ?? method).call(value);
    return true;
  } catch {
    return false;
  }
};

const known = {
  isMap: branded(Map, 'size'),
  isSet: branded(Set, 'size'),
  isDate: branded(Date, 'getTime'),
  isNativeError: (value) => value instanceof Error,
};

setHost({
  global: globalThis,
  channel: {
    write: (lines) =>
      events.push(
        ...lines
          .split('\n')
          .filter(Boolean)
          .map((line) => JSON.parse(line)),
      ),
    awaitAnswer: () => [],
  },
  clock: {
    now: () => performance.now(),
    later: (delay, action) => setTimeout(action, delay),
    pulse: new Int32Array(2),
    wakeSoon() {},
  },
  scripts: {
    compile: (body, parameters, name) =>
      // oxlint-disable-next-line no-eval
      (0, window.eval)(`(function (${parameters}) {${body}\n})\n//# sourceURL=${name}`),
    isOwn: (script) => !script,
    locate() {},
  },
  inspector: {
    types: new Proxy(known, { get: (_, name) => known[name] ?? (() => false) }),
    inspect: (value) => JSON.stringify(value),
    withoutColours: (text) => text,
    internalSlots() {},
    privateFields: () => [],
    closureVariable() {},
    functionPosition() {},
    runPurely() {},
  },
});
