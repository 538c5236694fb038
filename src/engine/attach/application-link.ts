import { Session } from 'node:inspector';
import type { ApplicationWiring } from '../../protocol/application';
import type { Request, WorkerEvent } from '../../protocol/worker-messages';
import type { Ending } from '../processes/endings';
import { WorkerLink } from '../processes/worker-link';

/** To the runtime in an application's main thread, from the engine's thread. It ends only with the process. */
export class ApplicationLink extends WorkerLink {
  readonly ready = Promise.resolve(process.versions.node);
  readonly ended = new Promise<Ending>(() => {});
  /** What is busy may be a request of the application's own, which must not be cut short. */
  protected readonly patience = 1000;

  constructor(
    private readonly wiring: ApplicationWiring,
    protected readonly dispatch: (event: WorkerEvent) => void,
  ) {
    super();
    wiring.messages.on('message', (text: string) => {
      for (const line of text.split('\n')) if (line) this.receive(line);
    });
  }

  send(request: Request): void {
    this.wiring.messages.postMessage(JSON.stringify(request));
  }

  answer(id: number, output: unknown): void {
    const { answers, answerCount } = this.wiring;
    answers.postMessage(JSON.stringify({ id, output }));
    Atomics.store(answerCount, 0, id % 2 ** 30);
    Atomics.notify(answerCount, 0);
  }

  async stop(): Promise<void> {}

  kill(): void {}

  protected force(): Promise<unknown> {
    const session = new Session();
    session.connectToMainThread();
    return new Promise<void>((resolve) =>
      session.post('Runtime.terminateExecution', () => resolve(session.disconnect())),
    );
  }
}
