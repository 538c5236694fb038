// Starts the worker's second thread, whose code is control.ts.
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { can } from './node';

/** What the two threads share. */
export const pulse = new Int32Array(new SharedArrayBuffer(8));

function start(): Worker | undefined {
  try {
    // It must not run the program's `--require` and `--import` scripts.
    const options = { execArgv: [], env: {}, stdout: true, stderr: true, workerData: pulse };
    const thread = new Worker(path.join(__dirname, 'control.js'), options);
    thread.on('error', () => {}).unref();
    return thread;
  } catch {
    // The permission model forbids threads. An interrupt then restarts the worker.
    return undefined;
  }
}

export const controlThread = can.controlProcess ? start() : undefined;
