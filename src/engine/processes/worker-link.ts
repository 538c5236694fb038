import type { ServedCode, ServedTable } from '../../protocol/served';
import type { Queries, Request, WorkerEvent } from '../../protocol/worker-messages';
import { within } from '../within';
import type { Ending } from './endings';

/** How long a worker has to take an interrupt before it counts as stuck in a system call. */
const INTERRUPT_MS = 1200;

/** What was made of a file for a dev server. `text` is the script in its `whole` text. */
export type ServedSource = Pick<ServedTable, 'chunk' | 'file' | 'version'> &
  Pick<ServedCode, 'names' | 'stops' | 'forwarded'> & {
    text: string;
    whole: string;
    isForPages: boolean;
    isRecordable: boolean;
  };

/** The engine's end of its talk with a worker's runtime, wherever that is. */
export abstract class WorkerLink {
  /** Gives its Node's version, or rejects with a SetupError. */
  abstract readonly ready: Promise<string>;
  abstract readonly ended: Promise<Ending>;
  hasExited = false;
  /** Where a dev server loads its modules: what each chunk is of. */
  served?(chunk: number): ServedSource | undefined;
  protected readonly replies = new Map<number, (output: unknown) => void>();
  /** How long an interrupt waits for busy code to give way by itself. */
  protected abstract readonly patience: number;
  private lastQuery = 0;

  abstract send(request: Request): void;
  abstract answer(id: number, output: unknown): void;
  abstract stop(): Promise<void>;
  abstract kill(): void;
  /** Has V8 stop the running code, and resolves when it has. */
  protected abstract force(): Promise<unknown>;
  protected abstract dispatch(event: WorkerEvent): void;

  /** Sends what the action sends in one go, where that saves anything. */
  together(action: () => void): void {
    action();
  }

  /** Gives nothing if the worker ends first. */
  query<Name extends keyof Queries>(
    type: Name,
    input: Parameters<Queries[Name]>[0],
  ): Promise<ReturnType<Queries[Name]> | undefined> {
    if (this.hasExited) return Promise.resolve(undefined);
    const id = ++this.lastQuery;
    this.send({ type, id, input } as Request);
    return new Promise((resolve) => this.replies.set(id, resolve as (output: unknown) => void));
  }

  /** Asks first, then forces. Gives nothing if the worker cannot be reached. */
  async interrupt(): Promise<ReturnType<Queries['cancel']> | undefined> {
    const deadline = Date.now() + this.patience + INTERRUPT_MS;
    let stopped: ReturnType<Queries['cancel']> = {};
    const cancel = (wait: number): Promise<boolean | undefined> => {
      const answered = this.query('cancel', null).then((reply) => {
        stopped = { ...reply, ...stopped };
        return !!reply;
      });
      return within(wait, answered);
    };
    const mayGoOn = (): boolean => Date.now() < deadline && !this.hasExited;
    for (let wait = this.patience; mayGoOn(); wait += 10) {
      if (await cancel(wait)) return stopped;
      // V8 stops whatever code runs next, so wait until it has: a later run must not be hit.
      const force = { isDone: false };
      const done = this.force();
      void done.then(() => (force.isDone = true));
      while (!force.isDone && mayGoOn()) if (!(await within(20, done))) void cancel(0);
    }
    return undefined;
  }

  /** For a runtime that is not trusted. Nothing for what is to be dropped. */
  protected check(given: unknown): WorkerEvent | undefined {
    return given as WorkerEvent;
  }

  protected receive(line: string): void {
    let event: WorkerEvent | undefined;
    try {
      event = this.check(JSON.parse(line));
    } catch {
      // An interrupt cut it short.
    }
    if (event?.type === 'reply') this.reply(event.id, event.output);
    else if (event) this.dispatch(event);
  }

  protected reply(id: number, output: unknown): void {
    this.replies.get(id)?.(output);
    this.replies.delete(id);
  }
}
