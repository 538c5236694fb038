// Stops a typed statement before it hands a client a command. To stop the client halfway would break it.
import type { Socket } from 'node:net';
import type { Worker } from 'node:worker_threads';
import { findHeld } from '../../state/holding';
import { sourceOf } from '../access';
import type { Turn } from '../turn';

export class Connections {
  /** Those that are not HTTP, and whose statements were permitted, each with its address. */
  private readonly open = new Map<object, string>();
  /** Names that have led to a write, by a way that cannot be seen from their values. */
  private readonly talkers = new Map<string, string>();
  /** The names that the running turn has used, with their values. */
  private readonly used = new Map<string, unknown>();

  add(socket: Socket, address: string): void {
    this.open.set(socket, address);
  }

  /** A thread is told what to do through shared memory too, where no gate stands. */
  addThread(thread: Worker): void {
    this.open.set(thread, 'a thread');
    thread.once('exit', () => this.open.delete(thread));
  }

  remove(socket: Socket): void {
    this.open.delete(socket);
  }

  /** Gives the address that a statement which uses this name may write to. */
  use(turn: Turn, name: string, value: unknown): string | undefined {
    if (!turn.execution!.hasEnded) this.used.set(name, value);
    for (const socket of this.open.keys())
      if ((socket as Socket).destroyed) this.open.delete(socket);
    if (!this.open.size || Array.isArray(value) || !/[(`]/.test(sourceOf(turn.statement!)))
      return undefined;
    const socket = findHeld([value], this.open);
    return socket ? this.open.get(socket) : this.talkers.get(name);
  }

  /** Call when a turn has ended, with the address that it wrote to, if any. */
  learn(turn: Turn, address: string | undefined, declared: ReadonlyMap<string, unknown>): void {
    const used = [...this.used];
    this.used.clear();
    if (!address) return;
    const values = [...used, ...declared].map(([, value]) => value);
    if (findHeld(values, this.open)) return;
    const own = used.filter(([name]) => !turn.named.get(name)?.some((region) => region.package));
    const isClient = !own.length && turn.region?.isOpaque;
    for (const [name] of own.length ? own : isClient ? declared : used)
      this.talkers.set(name, address);
  }
}
