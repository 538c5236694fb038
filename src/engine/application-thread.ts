// The entry of the engine's thread in an application. It stays free while the application is busy.
import { parentPort, workerData } from 'node:worker_threads';
import type { ApplicationWiring } from '../protocol/application';
import { applicationTarget } from './attach/application-target';
import { serveRepl } from './attach/server';
import { createRepl } from './repl';

const wiring = workerData as ApplicationWiring;

// One request's failure is no reason to leave the application without its modules and its stacks.
process.on('uncaughtException', () => {});
process.on('exit', () => {
  Atomics.store(wiring.answerCount, 0, -1);
  Atomics.notify(wiring.answerCount, 0);
});

const { title, root, main, dev } = wiring;
serveRepl(createRepl({ root }, applicationTarget(wiring)), { title, root, main, dev }).then(
  ({ paths }) => parentPort?.postMessage({ paths }),
  (error: Error) => parentPort?.postMessage({ failure: error.message }),
);
