// Wraps the functions by which a program opens something that outlasts its statement.
import { ChildProcess } from 'node:child_process';
import dgram from 'node:dgram';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import timers from 'node:timers';
import timerPromises from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { currentOwner, setOwner, type Execution } from '../../runtime/code/ownership';
import { patch, type Callable } from '../../runtime/function-text';
import { realm, whenSettled } from '../../runtime/realm';
import { endTree } from '../../system/end-processes';
import { clearTimeout, later, process } from '../host/node';
import {
  emitAs,
  findOwner,
  isNodeCalling,
  isProgramCalling,
  track,
  type Leftover,
  loanOf,
} from './leftovers';

const { clearImmediate } = timers;
const { unwatchFile } = fs;
const FREE_WITHIN_MS = 1000;

const closing = (isOpen: () => boolean, close: () => void): Leftover => ({
  isOpen,
  close(done) {
    close();
    done();
  },
});

const owned = (holder: { owner: Execution | undefined }, callback: unknown): unknown =>
  holder.owner && typeof callback === 'function'
    ? function (this: unknown, ...args: unknown[]): void {
        const previous = setOwner(holder.owner);
        Reflect.apply(callback, this, args);
        setOwner(previous);
      }
    : callback;

type Timer = NodeJS.Timeout & NodeJS.Immediate & { _destroyed: boolean };

function watchTimers(): void {
  for (const name of ['setTimeout', 'setInterval', 'setImmediate'] as const) {
    const wrapper = patch(timers, name, (original) => (callback, ...rest) => {
      const owner = findOwner();
      if (owner) owner.deferrals++;
      const holder = { owner };
      const timer = original(owned(holder, callback), ...rest) as Timer;
      if (name === 'setImmediate') {
        // Only a chain that its statement has outlived is worth the cost of tracking.
        if (owner?.isClosed && isProgramCalling()) clearImmediate(timer);
        return timer;
      }
      if (owner?.isClosed && (owner.endsPackages ? !isNodeCalling() : isProgramCalling()))
        clearTimeout(timer);
      // A package's unreferenced timer is its housekeeping, which later statements rely on.
      const isOwn =
        name === 'setInterval' && (owner?.endsPackages ? !isNodeCalling() : isProgramCalling());
      const isOpen = (): boolean => !timer._destroyed && (isOwn || timer.hasRef());
      const loan = loanOf(owner, timer, () => [callback]);
      if (loan) loan.onNewOwner = (keeper) => (holder.owner = keeper);
      if (!owner?.isClosed) track(owner, { ...closing(isOpen, () => clearTimeout(timer)), loan });
      return timer;
    });
    Reflect.set(realm.global, name, wrapper);
  }

  patch(timerPromises, 'setTimeout', (original) => (...args) => {
    const owner = findOwner();
    const waited = original(...args) as Promise<unknown>;
    if (!owner) return waited;
    const isOwn = isProgramCalling();
    // Like a cleared timer, a sleep whose statement was superseded never ends.
    return new realm.Promise((resolve, reject) =>
      whenSettled(waited, (value) => (owner.isClosed && isOwn) || resolve(value), reject),
    );
  });
}

/** Runs `watch` on the receiver and the result of each call. */
function after<Self, Result>(
  holder: object,
  key: string,
  watch: (self: Self, result: Result, args: unknown[]) => Leftover | undefined,
): void {
  patch(
    holder,
    key,
    (original: Callable) =>
      function (...args) {
        const result = Reflect.apply(original, this, args);
        const leftover = watch(this as Self, result as Result, args);
        if (leftover) track(findOwner(), leftover);
        return result;
      },
  );
}

function untilEvent(emitter: NodeJS.EventEmitter, event: string): () => boolean {
  let isOpen = true;
  emitter.once(event, () => (isOpen = false));
  return () => isOpen;
}

function watchServer(server: net.Server): Leftover {
  const sockets = new Set<net.Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
  });
  return closing(untilEvent(server, 'close'), () => {
    // It may still be looking its host up.
    if (!server.listening) server.once('listening', () => server.close());
    server.close(() => {});
    for (const socket of sockets) socket.destroy();
  });
}

const children = new Set<number>();

/** Windows ends a process's children with it, but not theirs, and cannot find those afterwards. */
export function endChildren(): void {
  if (process.platform === 'win32') for (const pid of children) endTree(pid);
}

function watchChild(child: ChildProcess): Leftover | undefined {
  const { pid } = child;
  if (pid === undefined) return undefined;
  children.add(pid);
  child.once('exit', () => children.delete(pid));
  return {
    isOpen: () => child.exitCode === null && child.signalCode === null,
    close(done) {
      const limit = later(FREE_WITHIN_MS, done);
      // Its callback would report a failure that is Gloss's doing.
      child.removeAllListeners('close');
      child.once('exit', () => {
        clearTimeout(limit);
        done();
      });
      endTree(pid);
    },
  };
}

export function watchResources(onDetached: (pid: number, isAlive: boolean) => void): void {
  watchTimers();
  after<net.Server, unknown>(net.Server.prototype, 'listen', watchServer);
  after<net.Socket, unknown>(net.Socket.prototype, 'connect', (socket) => {
    // An HTTP agent unreferences the idle sockets of its pool, which are for later requests.
    const handle = (): { hasRef?(): boolean } | null =>
      Reflect.get(socket, '_handle') as object | null;
    const leftover = closing(
      () => !socket.destroyed && handle()?.hasRef?.() !== false,
      () => {
        emitAs(currentOwner()!, socket);
        socket.destroy();
      },
    );
    const listeners = (): unknown[] =>
      socket.eventNames().flatMap((name) => socket.listeners(name));
    return { ...leftover, loan: loanOf(findOwner(), socket, listeners) };
  });
  after<dgram.Socket, unknown>(dgram.Socket.prototype, 'bind', (socket) =>
    closing(untilEvent(socket, 'close'), () => socket.close()),
  );
  after<unknown, fs.FSWatcher>(fs, 'watch', (_, watcher) =>
    closing(untilEvent(watcher, 'close'), () => watcher.close()),
  );
  after<unknown, fs.StatWatcher>(fs, 'watchFile', (_, watcher, args) =>
    closing(untilEvent(watcher, 'stop'), () =>
      unwatchFile(args[0] as string, args.at(-1) as () => void),
    ),
  );
  after<ChildProcess, unknown>(ChildProcess.prototype, 'spawn', (child, _, [options]) => {
    const { pid } = child;
    if (pid !== undefined && (options as { detached?: boolean }).detached) {
      onDetached(pid, true);
      child.once('exit', () => onDetached(pid, false));
    }
    return watchChild(child);
  });
  syncBuiltinESMExports();
}

export function watchThread(thread: Worker, owner: Execution | undefined): void {
  track(owner, {
    isOpen: () => thread.threadId !== -1,
    close(done) {
      emitAs(owner!, thread);
      whenSettled(thread.terminate(), done, done);
    },
  });
}
