// A process's connection to `gloss dev`. Without one, or once that is lost, every module is left as it is.
import { connect, type Socket } from 'node:net';
import type {
  DevRun,
  HubMessage,
  ModuleToServe,
  ServedModule,
  ToolMessage,
} from '../../protocol/dev';
import { LineReader } from '../../protocol/line-reader';
import type { Request } from '../../protocol/worker-messages';

const MODULE_MS = 15_000;
/** A hub that reads nothing must not fill a dev server's memory. */
const MAX_UNREAD = 64 * 2 ** 20;

export interface Runtime {
  serve(request: Request): void;
  closed(): void;
}

export interface Channel {
  write(text: string): void;
  close(): void;
}

export class HubLink {
  readonly onReplace = new Set<(file: string, text: string) => void>();
  readonly onRebuild = new Set<() => void>();
  private connection: Socket | undefined;
  private readonly waiting = new Map<number, (module: ServedModule) => void>();
  private readonly runtimes = new Map<number, Runtime>();
  private lastId = 0;

  constructor(readonly hub: NonNullable<DevRun['hub']>) {}

  /** Made on first use, since the hub then loads, and would slow a dev server's start. */
  private get socket(): Socket {
    if (this.connection) return this.connection;
    const lines = new LineReader();
    this.connection = connect(this.hub.socket)
      .setEncoding('utf8')
      .unref()
      .on('data', (text: string) => lines.read(text).forEach((line) => this.receive(line)))
      .on('error', () => {})
      .on('close', () => [...this.waiting.values()].forEach((answer) => answer({})));
    this.connection.write(`${this.hub.token}\n`);
    return this.connection;
  }

  tell(message: ToolMessage): void {
    if (this.socket.writableLength > MAX_UNREAD) this.socket.destroy();
    if (!this.socket.destroyed) this.socket.write(`${JSON.stringify(message)}\n`);
  }

  serve(module: ModuleToServe): Promise<ServedModule> {
    const id = ++this.lastId;
    return new Promise((resolve) => {
      if (this.socket.destroyed) return resolve({});
      const answer = (served: ServedModule): void => {
        clearTimeout(limit);
        this.waiting.delete(id);
        resolve(served);
      };
      const limit = setTimeout(answer, MODULE_MS, {});
      this.waiting.set(id, answer);
      return this.tell({ type: 'module', id, module });
    });
  }

  open(side: 'page' | 'server', runtime: Runtime): Channel {
    const target = ++this.lastId;
    this.runtimes.set(target, runtime);
    this.tell({ type: 'open', target, side });
    return {
      write: (text) =>
        void (this.runtimes.has(target) && this.tell({ type: 'text', target, text })),
      close: () => void (this.runtimes.delete(target) && this.tell({ type: 'close', target })),
    };
  }

  private receive(line: string): void {
    try {
      const message = JSON.parse(line) as HubMessage;
      if (message.type === 'module') this.waiting.get(message.id)?.(message.module);
      else if (message.type === 'replace')
        for (const each of this.onReplace) each(message.file, message.text);
      else if (message.type === 'rebuild') for (const each of this.onRebuild) each();
      else if (message.type === 'request')
        this.runtimes.get(message.target)?.serve(message.request);
      else {
        this.runtimes.get(message.target)?.closed();
        this.runtimes.delete(message.target);
      }
    } catch {
      // A failure of Gloss's must not end the dev server.
    }
  }
}

let link: HubLink | undefined;

/** The one that this process has. */
export const linkTo = (hub: HubLink['hub']): HubLink => (link ??= new HubLink(hub));
