import { spawn, type ChildProcess } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Duplex } from 'node:stream';
import { LineReader } from '../../protocol/line-reader';
import type { Location } from '../../protocol/places';
import {
  TOOLCHAIN_PIPES,
  type ToolchainOperations,
  type ToolchainProblem,
  type ToolchainReply,
} from '../../protocol/toolchain-messages';
import { endGroup } from '../../system/end-processes';
import type { Launch } from '../processes/launch';
import { within } from '../within';

export type Outcome<Output> =
  { output: Output } | { problem: ToolchainProblem } | { ending: string };

const FIND_HANG_MS = 3000;

/** One life of a toolchain's process. */
export class ToolchainProcess {
  /** Why it has ended, once it has. */
  ending: string | undefined;
  private readonly child: ChildProcess;
  private readonly calls = new Map<number, (outcome: Outcome<unknown>) => void>();
  private lastId = 0;

  constructor({ node, args, env, cwd }: Omit<Launch, 'isRestricted'>) {
    this.child = spawn(node.file, args, {
      cwd,
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'overlapped', 'overlapped'],
      // Plugins start processes of their own, which end with it.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    let complaint = '';
    for (const pipe of this.child.stdio) pipe?.on('error', () => {});
    this.child.stderr?.on('data', (data) => (complaint = (complaint + String(data)).slice(-4000)));
    const lines = new LineReader();
    this.pipe(TOOLCHAIN_PIPES.messages)
      .setEncoding('utf8')
      .on('data', (text: string) => {
        for (const line of lines.read(text)) this.receive(JSON.parse(line) as ToolchainReply);
      });
    this.child.on('error', ({ message }) => this.end(message));
    this.child.on('exit', (code, signal) => {
      const said = /^\w*Error\b.*/m.exec(complaint)?.[0];
      this.end(`Its process ended with ${signal ?? `code ${code}`}${said ? `: ${said}` : '.'}`);
    });
  }

  get isBusy(): boolean {
    return this.calls.size > 0;
  }

  call<Name extends keyof ToolchainOperations>(
    operation: Name,
    input: Parameters<ToolchainOperations[Name]>[0],
  ): Promise<Outcome<ReturnType<ToolchainOperations[Name]>>> {
    if (this.ending !== undefined) return Promise.resolve({ ending: this.ending });
    const id = ++this.lastId;
    this.pipe(TOOLCHAIN_PIPES.messages).write(`${JSON.stringify({ id, operation, input })}\n`);
    return new Promise((resolve) =>
      this.calls.set(id, resolve as (outcome: Outcome<unknown>) => void),
    );
  }

  /** The line of the project's that it is in, or waits at. */
  async findHang(): Promise<Location | undefined> {
    const answer = new Promise<Buffer>((resolve) =>
      this.pipe(TOOLCHAIN_PIPES.watchdog).once('data', resolve).write('?'),
    );
    return (
      (JSON.parse(String((await within(FIND_HANG_MS, answer)) ?? null)) as Location | null) ??
      undefined
    );
  }

  end(reason: string): void {
    if (this.ending !== undefined) return;
    this.ending = reason;
    const hasExited = this.child.exitCode !== null || this.child.signalCode !== null;
    if (this.child.pid !== undefined && !(process.platform === 'win32' && hasExited))
      endGroup(this.child.pid);
    for (const pipe of this.child.stdio) pipe?.destroy();
    for (const resolve of this.calls.values()) resolve({ ending: reason });
    this.calls.clear();
  }

  private pipe(index: number): Duplex {
    return (this.child.stdio as unknown as Duplex[])[index]!;
  }

  private receive({ id, ...outcome }: ToolchainReply): void {
    this.calls.get(id)?.(outcome);
    this.calls.delete(id);
  }
}

/** Vite bundles a configuration into a file beside it, which stays if it is ended meanwhile. */
export function removeBundledConfig(configFile: string, since: number): void {
  const folder = path.dirname(configFile);
  try {
    for (const name of readdirSync(folder)) {
      const [, of, time] = /^(.*)\.timestamp-(\d+)-\w+\.mjs$/.exec(name) ?? [];
      if (of === path.basename(configFile) && Number(time) >= since)
        rmSync(path.join(folder, name));
    }
  } catch {
    // The folder has gone, or the file has.
  }
}
