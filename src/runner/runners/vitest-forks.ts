// Vitest's processes: each has Gloss inside, is started ahead of its run, and outlasts it for its values.
import childProcess, { type ChildProcess, type ForkOptions } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { childEnvironment, childFlags, childStreams } from '../shared/children';
import { REST } from './vitest-child';

const IS_WORKER = /[\\/](vitest[\\/]dist[\\/]workers|tinypool[\\/]dist)[\\/]/;
const { fork } = childProcess;

interface Start {
  entry: string;
  args: string[];
  options: ForkOptions;
}

const keyOf = (start: Start): string =>
  JSON.stringify(start, (key, value: unknown) => (key === 'TINYPOOL_WORKER_ID' ? 0 : value));

const startChild = ({ entry, args, options }: Start): ChildProcess =>
  fork(entry, args, {
    ...options,
    execArgv: [...childFlags, ...(options.execArgv ?? process.execArgv)],
    env: childEnvironment(options.env, 'vitest'),
    stdio: [
      ...childStreams(options.stdio === 'pipe' || options.silent ? 'pipe' : 'inherit', 'ipc'),
    ],
  });

export class Forks {
  /** Those that Vitest takes to be alive. */
  readonly working = new Set<ChildProcess>();
  /** Resolves once the resting ones have been told. */
  told: Promise<unknown> = Promise.resolve();
  private last: Start | undefined;
  private spare: { key: string; child: ChildProcess } | undefined;

  constructor() {
    Reflect.set(childProcess, 'fork', (...given: Parameters<typeof fork>) => {
      const [entry, args, options] = given;
      if (!IS_WORKER.test(String(entry)) || !options) return fork(...given);
      return this.take({ entry: String(entry), args: [...(args ?? [])], options });
    });
    syncBuiltinESMExports();
  }

  startSpare(): void {
    if (this.last) this.spare ??= { key: keyOf(this.last), child: startChild(this.last) };
  }

  private take(start: Start): ChildProcess {
    const { spare } = this;
    const fits = spare?.key === keyOf(start) && spare.child.connected;
    if (!fits) spare?.child.kill('SIGKILL');
    const child = fits ? spare.child : startChild(start);
    this.spare = undefined;
    this.last = start;
    this.working.add(child.once('exit', () => this.working.delete(child)));
    child.kill = () => this.putToRest(child);
    return child;
  }

  /** To Vitest it has ended. The engine ends it when the next run begins. */
  private putToRest(child: ChildProcess): boolean {
    if (!this.working.delete(child)) return false;
    const sent = new Promise((done) =>
      child.connected ? child.send(REST, done) : done(undefined),
    );
    this.told = Promise.all([this.told, sent]).then(() => {
      for (const stream of [child.stdout, child.stderr]) stream?.push(null);
      child.emit('exit', 0, 'SIGTERM');
      child.removeAllListeners().on('error', () => {});
      for (const stream of [child.stdout, child.stderr]) stream?.on('error', () => {});
    });
    return true;
  }
}
