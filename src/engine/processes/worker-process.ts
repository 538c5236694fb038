import { spawn, type ChildProcess } from 'node:child_process';
import path from 'node:path';
import type { Duplex } from 'node:stream';
import { Allowance } from '../../protocol/allowance';
import { OUTPUT_BURST, OUTPUT_PER_SECOND, SHUTDOWN_MS } from '../../protocol/limits';
import { LineReader } from '../../protocol/line-reader';
import { PIPES, type Request, type WorkerEvent } from '../../protocol/worker-messages';
import { endGroup } from '../../system/end-processes';
import { SetupError } from '../api/setup-error';
import { within } from '../within';
import { asWritten, startFailure, type Ending } from './endings';
import type { Launch } from './launch';
import { WorkerLink } from './worker-link';

const IS_WINDOWS = process.platform === 'win32';
const START_MS = 30_000;

/** One life of the worker. */
export class WorkerProcess extends WorkerLink {
  readonly ready: Promise<string>;
  readonly ended: Promise<Ending>;
  protected readonly patience = 15;
  private readonly child: ChildProcess;
  private readonly requests: Duplex;
  private readonly detached = new Set<number>();
  private onReady: (version: string) => void = () => {};
  private stderr = '';

  constructor(
    launch: Launch,
    private readonly onEvent: (event: WorkerEvent) => void,
  ) {
    super();
    const child = (this.child = spawn(launch.node.file, launch.args, {
      cwd: launch.cwd,
      env: launch.env,
      stdio: [
        launch.isRestricted ? 'overlapped' : 'ignore',
        'pipe',
        'pipe',
        'overlapped',
        'pipe',
        'pipe',
        'overlapped',
      ],
      // A process group of its own, so that all it starts can be ended with it.
      detached: !IS_WINDOWS,
      windowsHide: true,
    }));
    this.requests = this.pipe(launch.isRestricted ? 0 : PIPES.requests);
    for (const pipe of child.stdio) pipe?.on('error', () => {});
    if (launch.isRestricted && child.pid !== undefined) this.startGuard();
    this.relay('stdout', launch.isPrinted);
    this.relay('stderr', launch.isPrinted);
    const lines = new LineReader();
    this.pipe(PIPES.events)
      .setEncoding('utf8')
      .on('data', (text: string) => {
        for (const line of lines.read(text)) if (line) this.receive(line);
      });
    this.pipe(PIPES.control).resume();
    this.ended = new Promise((resolve) => {
      child.on('error', ({ message }) => resolve({ code: null, signal: null, stderr: message }));
      child.on(
        'exit',
        (code, signal) =>
          void this.drain().then(() =>
            resolve({ code: asWritten(code), signal, stderr: this.stderr }),
          ),
      );
    });
    this.ready = new Promise((resolve, reject) => {
      const limit = setTimeout(() => {
        reject(
          new SetupError(
            `${launch.node.file} did not start the worker in ${START_MS / 1000} s. Check gloss.nodeArgs.`,
            'nodeArgs',
          ),
        );
        this.kill();
      }, START_MS).unref();
      this.onReady = (version) => {
        clearTimeout(limit);
        resolve(version);
      };
      void this.ended.then((ending) => {
        clearTimeout(limit);
        reject(startFailure(ending, launch));
        for (const reply of this.replies.values()) reply(undefined);
      });
    });
  }

  send(request: Request): void {
    this.requests.write(`${JSON.stringify(request)}\n`);
  }

  /** One write wakes the worker once. */
  override together(action: () => void): void {
    this.requests.cork();
    action();
    this.requests.uncork();
  }

  answer(id: number, output: unknown): void {
    this.pipe(PIPES.answers).write(`\n${JSON.stringify({ id, output })}\n`);
  }

  /** Runs its shutdown hooks if it can be reached, and ends it. */
  async stop(): Promise<void> {
    if (await this.interrupt()) await within(SHUTDOWN_MS, this.query('shutDown', null));
    this.kill();
    await this.ended;
  }

  kill(): void {
    for (const pid of this.detached) endGroup(pid);
    this.detached.clear();
    // On Windows a tree can be found only while its root lives, and its id may be used again after.
    if (this.child.pid !== undefined && !(IS_WINDOWS && this.hasExited)) endGroup(this.child.pid);
  }

  private pipe(index: number): Duplex {
    return (this.child.stdio as unknown as Duplex[])[index]!;
  }

  /** Its last words may still be in the pipes. */
  private async drain(): Promise<void> {
    this.hasExited = true;
    this.kill();
    const open = [1, 2, PIPES.events]
      .map((index) => this.pipe(index))
      .filter((pipe) => !pipe.closed);
    await within(
      300,
      Promise.all(open.map((pipe) => new Promise((resolve) => pipe.on('close', resolve)))),
    );
    this.kill();
    for (const pipe of this.child.stdio) pipe?.destroy();
  }

  protected force(): Promise<unknown> {
    return new Promise((resolve) => this.pipe(PIPES.control).once('data', resolve).write('.'));
  }

  protected dispatch(event: WorkerEvent): void {
    if (event.type === 'ready') this.onReady(event.nodeVersion);
    else if (event.type === 'detached') this.detached[event.isAlive ? 'add' : 'delete'](event.pid);
    else this.onEvent(event);
  }

  private startGuard(): void {
    const env = { ELECTRON_RUN_AS_NODE: '1', SystemRoot: process.env.SystemRoot };
    const args = [path.join(__dirname, 'guard.js'), String(this.child.pid)];
    const guard = spawn(process.execPath, args, {
      env,
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      windowsHide: true,
    });
    guard.on('error', () => {});
    this.child.on('exit', () => guard.kill('SIGKILL'));
  }

  /** What children, addons and Node itself write straight to the file descriptors. */
  private relay(stream: 'stdout' | 'stderr', isPrinted = false): void {
    const allowance = new Allowance(OUTPUT_BURST, OUTPUT_PER_SECOND);
    let dropped = 0;
    const tellDropped = (): void => {
      const text = `Dropped ${dropped} characters of output: it came too fast to show.\n`;
      this.onEvent({ type: 'output', stream: 'gloss', text });
      dropped = 0;
    };
    this.child[stream]?.setEncoding('utf8').on('data', (text: string) => {
      if (stream === 'stderr') this.stderr = (this.stderr + text).slice(-20_000);
      if (isPrinted) return this.onEvent({ type: 'output', stream, text, hasNoLine: true });
      if (allowance.take(text.length)) return this.onEvent({ type: 'output', stream, text });
      if (!dropped) setTimeout(tellDropped, 500).unref();
      dropped += text.length;
    });
  }
}
