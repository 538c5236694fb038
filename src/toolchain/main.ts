// A toolchain's process. It runs the project's configuration, so it stands apart from the host.
import { Socket } from 'node:net';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { LineReader } from '../protocol/line-reader';
import {
  TOOLCHAIN_PIPES,
  type Started,
  type ToolchainOptions,
  type ToolchainReply,
  type ToolchainRequest,
} from '../protocol/toolchain-messages';
import { nameConsole } from '../system/console-title';
import { startNext } from './next';
import { PendingPromises } from './pending-promises';
import { describeProblem, frameInProject } from './problems';
import { ViteProject } from './vite-project';

process.setSourceMapsEnabled(true);
nameConsole();
if (!process.versions.electron) delete process.env.ELECTRON_RUN_AS_NODE;
// Plugins read the command line, and must not find Gloss's.
process.argv.splice(2);

const channel = new Socket({ fd: TOOLCHAIN_PIPES.messages, readable: true, writable: true });
const watchdog = new Worker(path.join(__dirname, 'watchdog.js'), { execArgv: [] });
watchdog.unref();

let vite: ViteProject | undefined;

/** Rejects once the process has nothing left to wait for, so that `work` can never end. */
function unlessDeadlocked<Result>(work: Promise<Result>): Promise<Result> {
  channel.unref();
  return new Promise<Result>((resolve, reject) => {
    process.once('beforeExit', () => reject(new Error('It waits for something that never comes.')));
    work.then(resolve, reject);
  }).finally(() => channel.ref());
}

async function start(options: ToolchainOptions): Promise<Started> {
  const pending = new PendingPromises(frameInProject);
  const tellWait = (): void => watchdog.postMessage(pending.latest() ?? null);
  watchdog.on('message', tellWait).unref();
  try {
    if (options.tool === 'next') return await unlessDeadlocked(startNext(options));
    vite = await unlessDeadlocked(ViteProject.start(options));
    return vite.describe();
  } catch (error) {
    const problem = describeProblem(error);
    throw { ...problem, location: problem.location ?? pending.latest() };
  } finally {
    pending.stop();
  }
}

async function serve(request: ToolchainRequest): Promise<unknown> {
  if (request.operation === 'start') return start(request.input);
  try {
    return await (request.operation === 'build'
      ? vite!.build(request.input)
      : vite!.resolve(request.input));
  } catch (error) {
    throw describeProblem(error, 'id' in request.input ? request.input.id : undefined);
  }
}

const reply = (message: ToolchainReply): void => void channel.write(`${JSON.stringify(message)}\n`);

const lines = new LineReader();
channel
  .setEncoding('utf8')
  .on('error', () => {})
  .on('data', (text: string) => {
    for (const line of lines.read(text)) {
      const request = JSON.parse(line) as ToolchainRequest;
      serve(request).then(
        (output) => reply({ id: request.id, output }),
        (problem) => reply({ id: request.id, problem }),
      );
    }
  });

// A plugin's background work may fail, and builds can still succeed.
process.on('unhandledRejection', (error) => console.error(error));
