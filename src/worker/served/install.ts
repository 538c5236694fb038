// Makes a dev server's process the runtime's host. It must load before any other part of the runtime does.
import { performance } from 'node:perf_hooks';
import { setTimeout } from 'node:timers';
import { runInThisContext } from 'node:vm';
import type { ServerWiring } from '../../protocol/dev';
import { setHost, type Scripts } from '../../runtime/host';
import { inspector } from '../host/inspector';

export const given: { wiring?: ServerWiring } = {};

const compile: Scripts['compile'] = (body, parameters, filename) =>
  runInThisContext(`(function(${parameters.join()}){\n${body}\n})`, { filename }) as () => unknown;

setHost({
  global: globalThis,
  channel: { write: (lines) => given.wiring?.write(lines), awaitAnswer: () => undefined },
  clock: {
    now: () => performance.now(),
    later: (delay, action) => setTimeout(action, delay).unref(),
    pulse: new Int32Array(2),
    wakeSoon() {},
  },
  scripts: { compile, isOwn: (script) => script === __filename, locate: () => undefined },
  inspector,
});
