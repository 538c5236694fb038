// Makes Node the runtime's host. It must load before any other part of the runtime does.
import { performance } from 'node:perf_hooks';
import { setHost } from '../../runtime/host';
import { controlThread, pulse } from './control-thread';
import { inspector } from './inspector';
import { application, later, nodeGlobal } from './node';
import { overPipes } from './pipes';
import { overPorts } from './ports';
import { scripts } from './scripts';

export const transport = application ? overPorts(application) : overPipes();

setHost({
  global: nodeGlobal,
  channel: transport,
  clock: {
    now: performance.now.bind(performance),
    later,
    pulse,
    wakeSoon: () => controlThread?.postMessage('wake'),
  },
  scripts,
  inspector,
});
