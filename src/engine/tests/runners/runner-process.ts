// One life of a test runner's process, and of those that it starts for its tests.
import { spawn, type ChildProcess } from 'node:child_process';
import type { Duplex } from 'node:stream';
import { Allowance } from '../../../protocol/allowance';
import { OUTPUT_BURST, OUTPUT_PER_SECOND } from '../../../protocol/limits';
import { LineReader } from '../../../protocol/line-reader';
import { TEST_PIPES, type TestEvent, type TestQuestion } from '../../../protocol/test-messages';
import { PIPES, type Queries } from '../../../protocol/worker-messages';
import { endGroup } from '../../../system/end-processes';
import type { Ending } from '../../processes/endings';
import type { Launch } from '../../processes/launch';
import { within } from '../../within';

const IS_WINDOWS = process.platform === 'win32';

/** The run that is under way. */
export interface RunnerListener {
  answer(question: TestQuestion): Promise<unknown>;
  receive(event: Exclude<TestEvent, TestQuestion>): void;
  exited(ending: Ending): void;
}

export class RunnerProcess {
  readonly ended: Promise<void>;
  hasExited = false;
  /** How many runs it has been given. */
  runs = 0;
  /** The files that have been edited since it started. */
  readonly edited = new Set<string>();
  private readonly child: ChildProcess;
  private listener: RunnerListener | undefined;
  /** The process that has the runtime, and the pipe that it reads. */
  private holder: { pid: number; pipe: number; isResting: boolean } | undefined;
  private readonly replies = new Map<number, (output: unknown) => void>();
  private lastQuery = 0;
  private stderr = '';

  /** `key` says what it was started for. */
  constructor(
    readonly key: string,
    launch: Launch,
  ) {
    const child = (this.child = spawn(launch.node.file, launch.args, {
      cwd: launch.cwd,
      env: launch.env,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe', 'pipe', 'overlapped'],
      detached: !IS_WINDOWS,
      windowsHide: true,
    }));
    for (const pipe of child.stdio) pipe?.on('error', () => {});
    this.pipe(PIPES.control).resume();
    this.ended = new Promise((resolve) => {
      const end = async (code: number | null, signal: NodeJS.Signals | null): Promise<void> => {
        this.hasExited = true;
        this.kill();
        // Its last words may still be in the pipes.
        await within(300, new Promise((done) => child.once('close', done)));
        for (const pipe of child.stdio) pipe?.destroy();
        this.forgetHolder();
        this.listener?.exited({ code, signal, stderr: this.stderr });
        resolve();
      };
      child.on('exit', (code, signal) => void end(code, signal));
      child.on('error', ({ message }) => {
        this.stderr = message;
        void end(null, null);
      });
    });
  }

  /** Whether the tests run in a process of their own, which can be ended alone. */
  get hasChild(): boolean {
    return this.holder?.pipe === TEST_PIPES.child;
  }

  get isResting(): boolean {
    return !!this.holder?.isResting;
  }

  /** The end of what it has written to its standard error in this run. */
  get complaints(): string {
    return this.stderr;
  }

  run(listener: RunnerListener): void {
    this.endChild();
    this.forgetHolder();
    this.listener = listener;
    this.stderr = '';
    if (this.runs++) return this.send(TEST_PIPES.host, { type: 'run' });
    // A new process has asked for its plan by itself, and waits for that.
    for (const index of Object.values(TEST_PIPES)) this.listenTo(index);
    this.relay('stdout');
    this.relay('stderr');
  }

  /** Gives nothing unless the tests have run, and their process is still there. */
  query<Name extends keyof Queries>(
    type: Name,
    input: Parameters<Queries[Name]>[0],
  ): Promise<ReturnType<Queries[Name]> | undefined> {
    if (!this.holder?.isResting) return Promise.resolve(undefined);
    const id = ++this.lastQuery;
    this.send(this.holder.pipe, { type, id, input });
    return new Promise((resolve) => this.replies.set(id, resolve as (output: unknown) => void));
  }

  endChild(): void {
    try {
      if (this.hasChild) process.kill(this.holder!.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    if (this.hasChild) this.forgetHolder();
  }

  kill(): void {
    if (this.child.pid !== undefined && !(IS_WINDOWS && this.hasExited)) endGroup(this.child.pid);
  }

  private forgetHolder(): void {
    this.holder = undefined;
    for (const reply of this.replies.values()) reply(undefined);
    this.replies.clear();
  }

  private pipe(index: number): Duplex {
    return (this.child.stdio as unknown as Duplex[])[index]!;
  }

  private send(pipe: number, message: object): void {
    this.pipe(pipe).write(`\n${JSON.stringify(message)}\n`);
  }

  private listenTo(pipe: number): void {
    const lines = new LineReader();
    this.pipe(pipe)
      .setEncoding('utf8')
      .on('data', (text: string) => {
        for (const line of lines.read(text)) {
          let event: TestEvent;
          try {
            event = JSON.parse(line) as TestEvent;
          } catch {
            // It is empty, or its process was ended in the middle of it.
            continue;
          }
          this.receive(event, pipe);
        }
      });
  }

  private receive(event: TestEvent, pipe: number): void {
    if (event.type === 'asks') {
      const answering = this.listener?.answer(event).catch(() => undefined);
      return void answering?.then((output) =>
        this.send(pipe, { type: 'answer', id: event.id, output }),
      );
    }
    if (event.type === 'joined') this.holder = { pid: event.pid, pipe, isResting: false };
    if (event.type === 'resting' && this.holder) this.holder.isResting = true;
    if (event.type !== 'reply') return this.listener?.receive(event);
    this.replies.get(event.id)?.(event.output);
    this.replies.delete(event.id);
  }

  private relay(stream: 'stdout' | 'stderr'): void {
    const allowance = new Allowance(OUTPUT_BURST, OUTPUT_PER_SECOND);
    this.child[stream]?.setEncoding('utf8').on('data', (text: string) => {
      if (stream === 'stderr') this.stderr = (this.stderr + text).slice(-20_000);
      if (allowance.take(text.length))
        this.listener?.receive({ type: 'output', stream, text, hasNoLine: true });
    });
  }
}
