// Makes the page the runtime's host. It must load before any other part of the runtime does.
import type { Linked } from '../protocol/served';
import { setHost } from '../runtime/host';
import { Connection } from './connection';
import { inspector } from './inspector';

export const connection = new Connection();

/** Chunks that have come as modules, by their code. */
export const imported = new Map<string, Linked['default']>();

// oxlint-disable-next-line no-eval
const { setTimeout: later, eval: evaluate } = globalThis;

function compile(body: string, parameters: string[], name: string): Linked['default'] {
  const known = imported.get(body);
  imported.delete(body);
  return (
    known ??
    (evaluate(
      `(function(${parameters.join()}){\n${body}\n})\n//# sourceURL=${name}`,
    ) as Linked['default'])
  );
}

setHost({
  global: globalThis,
  channel: { write: (lines) => connection.write(lines), awaitAnswer: () => undefined },
  clock: {
    now: performance.now.bind(performance),
    later: (delay, action) => later(action, delay),
    pulse: new Int32Array(2),
    wakeSoon() {},
  },
  scripts: { compile, isOwn: () => false, locate: () => undefined },
  inspector,
});
