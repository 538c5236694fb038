// The worker's second thread. It stays free while the program is busy, to stop the program's code
// when told, and to end every process of the worker's when the host has gone.
import type { Session } from 'node:inspector';
import { Socket } from 'node:net';
import { parentPort, workerData } from 'node:worker_threads';
import { SHUTDOWN_MS } from '../../protocol/limits';
import { PIPES, PULSE } from '../../protocol/worker-messages';
import { endOwnGroup } from '../../system/end-processes';

const pulse = workerData as Int32Array;
const detached = new Set<number>();
parentPort?.on('message', (message: { pid: number; isAlive: boolean } | 'end' | 'wake') => {
  if (message === 'end') endEverything();
  else if (message === 'wake') setTimeout(() => (pulse[PULSE.isResting] = 0), 1);
  else if (message.isAlive) detached.add(message.pid);
  else detached.delete(message.pid);
});
pulse[PULSE.isUp] = 1;

let session: Session | undefined;

function stopCode(): void {
  if (session) return;
  const inspector = require('node:inspector') as typeof import('node:inspector');
  session = new inspector.Session();
  session.connectToMainThread();
  // A session left connected would make `process.exit` wait for it.
  session.post('Runtime.terminateExecution', () => {
    session?.disconnect();
    session = undefined;
    pipe.write('.');
  });
}

const endEverything = (): void => endOwnGroup(detached);

const pipe = new Socket({ fd: PIPES.control, readable: true, writable: true })
  .on('data', stopCode)
  .on('error', () => {})
  .on('close', () => setTimeout(endEverything, SHUTDOWN_MS));
