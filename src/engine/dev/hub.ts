// What `gloss dev` does beside its command: it instruments modules for the command's dev servers, and
// is the engine of their pages. None of that work is on a dev server's thread.
import type { Socket } from 'node:net';
import type {
  DevRun,
  HubMessage,
  ModuleToServe,
  ServedModule,
  ToolMessage,
} from '../../protocol/dev';
import { LineReader } from '../../protocol/line-reader';
import { writeDevRun, type DevStatus } from '../attach/dev-runs';
import { isToken } from '../attach/private-socket';
import { BundlerFiles } from './bundler-files';
import { DevModules } from './modules';
import { listenForPages, type PageSocket } from './page-socket';
import { ServedTargets, type Incoming } from './served-targets';

const STRANGER = 'a page was refused, as its address is not localhost';

const tell = (socket: Socket, message: HubMessage): void =>
  void (socket.writable && socket.write(`${JSON.stringify(message)}\n`));

export class Hub {
  private readonly modules: DevModules;
  private readonly targets: ServedTargets;
  private readonly tools = new Set<Socket>();
  private readonly bundlers = new Map<
    string,
    { files: BundlerFiles; hasRuntime?: Promise<void> }
  >();
  private readonly status: DevStatus = {};
  private pageSocket: Promise<PageSocket> | undefined;
  private isClosed = false;
  private readonly closers: (() => void)[] = [];

  constructor(
    private readonly root: string,
    private readonly address: NonNullable<DevRun['hub']>,
  ) {
    const { pageToken } = address;
    const modules = (this.modules = new DevModules(root));
    const replace = (file: string, text: string): void => this.replace(file, text);
    const onPage = (): void => this.report({ problem: undefined });
    const serveRecordable = (): void => this.serveRecordable();
    this.targets = new ServedTargets({
      root,
      pageToken,
      modules,
      replace,
      serveRecordable,
      onPage,
    });
  }

  close(): void {
    this.isClosed = true;
    this.targets.close();
    this.modules.stop();
    for (const socket of this.tools) socket.destroy();
    for (const close of this.closers.splice(0)) {
      try {
        close();
      } catch {
        // Its folder has been removed.
      }
    }
  }

  admit(socket: Socket): void {
    const lines = new LineReader();
    const runtimes = new Map<number, Incoming>();
    const read = (line: string): unknown => {
      if (this.tools.has(socket))
        return this.receive(JSON.parse(line) as ToolMessage, socket, runtimes);
      return isToken(line, this.address.token) ? this.tools.add(socket) : socket.destroy();
    };
    socket
      .setEncoding('utf8')
      .on('data', (text: string) =>
        lines.read(text).forEach((line) => socket.destroyed || read(line)),
      )
      .on('error', () => {})
      .on('close', () => {
        this.tools.delete(socket);
        for (const each of runtimes.values()) each.closed();
      });
  }

  private receive(message: ToolMessage, socket: Socket, runtimes: Map<number, Incoming>): void {
    if (message.type === 'status') {
      const { tool, url, problem, isCertain } = message;
      if (tool && !this.status.tool) this.modules.warmUp();
      if (tool) this.report({ tool, problem: undefined });
      if (url && (isCertain || !this.status.url)) this.report({ url });
      if (problem && (isCertain || !this.status.tool)) this.report({ problem });
    } else if (message.type === 'module') {
      const { id } = message;
      void this.serve(message.module)
        .catch(() => ({}))
        .then((module) => tell(socket, { type: 'module', id, module }));
    } else if (message.type === 'open') {
      const { target, side } = message;
      const accept = side === 'page' ? 'acceptPage' : 'acceptServer';
      const incoming = this.targets[accept]({
        send: (request) => tell(socket, { type: 'request', target, request }),
        close: () => void (runtimes.delete(target) && tell(socket, { type: 'close', target })),
      });
      runtimes.set(target, incoming);
    } else if (message.type === 'text') runtimes.get(message.target)?.text(message.text);
    else runtimes.get(message.target)?.closed();
  }

  private async serve(asked: ModuleToServe): Promise<ServedModule> {
    const { context, file, runtime } = asked;
    if (context === undefined) return this.modules.serve(asked);
    if (!this.bundlers.has(context)) {
      const files = new BundlerFiles(context);
      this.bundlers.set(context, { files });
      this.closers.push(() => files.remove());
    }
    const bundler = this.bundlers.get(context)!;
    const { files } = bundler;
    if (runtime !== undefined) await (bundler.hasRuntime ??= this.writeRuntime(files));
    const specifier = runtime === undefined ? undefined : files.specifierFrom(file);
    return {
      ...(await this.modules.serve({ ...asked, runtime: specifier })),
      stamps: files.stamps,
    };
  }

  private async writeRuntime(files: BundlerFiles): Promise<void> {
    this.pageSocket ??= listenForPages(this.targets, () => this.report({ problem: STRANGER })).then(
      (socket) => (this.closers.push(socket.close), socket),
    );
    files.writeRuntime({ token: this.address.pageToken, address: (await this.pageSocket).address });
  }

  private replace(file: string, text: string): void {
    this.modules.replace(file, text);
    for (const socket of this.tools) tell(socket, { type: 'replace', file, text });
    for (const { files } of this.bundlers.values()) files.touch();
  }

  /** Such code is several times as long, so an application that is never recorded does not get it. */
  private serveRecordable(): void {
    if (this.modules.areRecordable) return;
    this.modules.areRecordable = true;
    for (const socket of this.tools) tell(socket, { type: 'rebuild' });
    for (const { files } of this.bundlers.values()) files.touch();
  }

  private report(change: DevStatus): void {
    const before = JSON.stringify(this.status);
    const hasChanged = JSON.stringify(Object.assign(this.status, change)) !== before;
    if (hasChanged && !this.isClosed)
      writeDevRun({ root: this.root, socket: this.address.socket }, this.status);
  }
}
