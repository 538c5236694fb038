// Puts Gloss inside this process: the worker's runtime in this thread, and the engine in another.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { MessageChannel, Worker } from 'node:worker_threads';
import type { ApplicationWiring, InThread, Published } from '../protocol/application';
import { realPathOf } from '../system/real-path';
import { loadRuntime } from '../worker/load-runtime';

export interface Inside extends Published {
  /** Settles when clients can connect. */
  opened: Promise<void>;
  /** Whether the application itself has asked for it. */
  isListening: boolean;
}

/** `gloss start` and the application's own copy of this package must find the same one. */
const KEY = Symbol.for('gloss.application.1');

export const inside = (): Inside | undefined => Reflect.get(process, KEY) as Inside | undefined;

function startEngine(wiring: ApplicationWiring): Promise<void> {
  const thread = new Worker(path.join(__dirname, 'application.js'), {
    workerData: wiring,
    transferList: [wiring.messages, wiring.answers],
    // It must not run the application's `--require` and `--import` scripts.
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: '' },
    stdout: true,
    stderr: true,
  });
  return new Promise((resolve, reject) => {
    thread
      .on('error', reject)
      .once('message', ({ paths = [], failure }: { paths?: string[]; failure?: string }) => {
        thread.unref();
        process.on('exit', () =>
          paths.forEach((each) => rmSync(each, { recursive: true, force: true })),
        );
        if (failure === undefined) resolve();
        else reject(new Error(`Gloss could not listen for connections: ${failure}`));
      });
  });
}

/** With `main`, Gloss loads the application, from that file. */
export function enterApplication(
  title: string,
  main?: string,
  { dev, onLoad }: Pick<ApplicationWiring & InThread, 'dev' | 'onLoad'> = {},
): Inside {
  const [messages, answers] = [new MessageChannel(), new MessageChannel()];
  const shared = {
    answerCount: new Int32Array(new SharedArrayBuffer(4)),
    main,
    root: realPathOf(process.cwd()),
    title,
    dev,
  };
  const published: Published = { values: new Map(), points: new Map() };
  const opened = startEngine({ ...shared, messages: messages.port1, answers: answers.port1 });
  const value: Inside = { ...published, opened, isListening: false };
  Object.defineProperty(process, KEY, { value });
  loadRuntime({
    ...shared,
    ...published,
    onLoad,
    messages: messages.port2,
    answers: answers.port2,
  });
  return value;
}
