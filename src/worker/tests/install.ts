// Makes a test runner's process the runtime's host. It must load before any other part of the runtime does.
import { performance } from 'node:perf_hooks';
import type { TestEvent, TestWiring } from '../../protocol/test-messages';
import { setHost } from '../../runtime/host';
import { inspector } from '../host/inspector';
import { later, nodeGlobal } from '../host/node';
import { scripts } from '../host/scripts';

declare const programWiring: TestWiring;

export const wiring = programWiring;

export const tell = (event: TestEvent): void => wiring.write(`\n${JSON.stringify(event)}\n`);

setHost({
  global: nodeGlobal,
  channel: { write: wiring.write, awaitAnswer: () => undefined },
  clock: {
    now: performance.now.bind(performance),
    later,
    pulse: new Int32Array(2),
    wakeSoon() {},
  },
  scripts,
  inspector,
});
