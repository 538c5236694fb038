// Stops a run of tests that typing has started before it changes anything outside the process.
//
// A live file's gate goes by statements, and replays. Here the runner's own work shares the process,
// so this one goes by the stack.
import childProcess, { ChildProcess } from 'node:child_process';
import dgram from 'node:dgram';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import threads from 'node:worker_threads';
import { cut } from '../../protocol/cut';
import { packageAround } from '../../protocol/packages';
import type { TestPlan } from '../../protocol/test-messages';
import { currentSites } from '../../runtime/code/call-sites';
import { patch, type Callable } from '../../runtime/function-text';
import { realm } from '../../runtime/realm';
import { realPathOf } from '../../system/real-path';
import { Buffer, process } from '../host/node';
import {
  addressOf,
  addressOfUrl,
  destinationOf,
  isSafeMethod,
  sending,
} from '../live/effects/addresses';
import { WRITES } from '../live/effects/file-writes';
import { HttpRequest } from '../live/effects/http-request';
import { isDevice, isWithin, pathOf, shown } from '../live/effects/paths';

/** What these do is the runner's work, or its compiler's. Any other package works for the tests. */
const TOOLS =
  /^(@?jest|babel-jest|ts-jest|@?vitest|vite|mocha|tsx|esbuild|ts-node|jiti|@babel\/register|@swc(-node)?\/)/;
const SNAPSHOTS = /^(jest-snapshot|@jest\/snapshot|@?vitest)/;
const { O_WRONLY, O_RDWR, O_CREAT } = fs.constants;

type Verdict = 'pass' | 'drop';
type Caller = 'tests' | 'tool' | 'snapshots';

interface Watch {
  plan: TestPlan;
  /** The tests' code has begun to run. */
  hasBegun: boolean;
  hold(action: string): never;
  unwritten(file: string): void;
}

export const gate: { watch?: Watch } = {};

/** What the run has made for itself. */
const folders: string[] = [];
const servers = new Set<string>();
const sockets = new WeakMap<object, { address: string; request?: HttpRequest }>();

function callerOf({ hasBegun }: Watch): Caller {
  for (const site of currentSites(30)) {
    const file = site.getFileName() ?? 'node:';
    if (file.startsWith('node:') || path.dirname(file) === __dirname) continue;
    const name = packageAround(file)?.name;
    if (name === undefined) return hasBegun ? 'tests' : 'tool';
    // It makes folders for the snapshots and for the cache alike.
    if (name === 'jest-util') continue;
    if (TOOLS.test(name)) return SNAPSHOTS.test(name) ? 'snapshots' : 'tool';
  }
  return hasBegun ? 'tests' : 'tool';
}

function check(action: string): void {
  const { watch } = gate;
  if (watch?.plan.holdsEffects && callerOf(watch) === 'tests') watch.hold(action);
}

function checkWrite(verb: string, given: readonly unknown[]): Verdict {
  const { watch } = gate;
  const files = given.flatMap((each) => pathOf(each) ?? []).filter((file) => !isDevice(file));
  const [file] = files.filter((each) => !folders.some((folder) => isWithin(each, folder)));
  if (!watch || file === undefined) return 'pass';
  const { writesSnapshots, holdsEffects, unsaved } = watch.plan;
  const isUnsaved = file in unsaved;
  if (writesSnapshots && !holdsEffects && !isUnsaved) return 'pass';
  const caller = callerOf(watch);
  if (caller === 'tests' && holdsEffects) watch.hold(`${verb} ${shown(file)}`);
  if (caller !== 'snapshots' || (writesSnapshots && !isUnsaved)) return 'pass';
  if (writesSnapshots) watch.unwritten(file);
  return 'drop';
}

function before(
  holder: object,
  key: string,
  guard: (args: unknown[], self: unknown) => unknown,
): void {
  if (typeof Reflect.get(holder, key) !== 'function') return;
  const wrapper: Callable = patch(
    holder,
    key,
    (original) =>
      function (...args) {
        if (guard(args, this) === 'drop')
          return holder === fs.promises ? realm.Promise.resolve() : undefined;
        if (!new.target) return Reflect.apply(original, this, args);
        return Reflect.construct(original, args, new.target === wrapper ? original : new.target);
      },
  );
}

function guardFs(name: string, guard: (args: unknown[]) => unknown): void {
  before(fs, `${name}Sync`, guard);
  before(fs, name, guard);
  before(fs.promises, name, guard);
}

function guardFiles(): void {
  for (const [name, { verb, changes }] of Object.entries(WRITES))
    guardFs(name, (args) => {
      const [file = ''] = [pathOf(args[0])];
      if (name === 'mkdir' && fs.existsSync(file)) return 'pass';
      const prefix = /[\\/]$/.test(String(args[0])) ? file + path.sep : file;
      const isTemporary = realPathOf(path.dirname(`${prefix}x`)) === realPathOf(os.tmpdir());
      if (name === 'mkdtemp' && isTemporary) return 'pass';
      return checkWrite(
        verb,
        changes.map((index) => args[index]),
      );
    });
  guardFs('open', ([file, flags]) => {
    const writes =
      typeof flags === 'number'
        ? flags & (O_WRONLY | O_RDWR | O_CREAT)
        : /[wa+]/.test(`${flags as string}`.slice(0, 3));
    if (writes && typeof flags !== 'function') checkWrite('write', [file]);
  });
  // A stream opens its file later, when no frame tells whose it is.
  before(fs, 'createWriteStream', ([file]) => void checkWrite('write', [file]));
  const keep = (folder: unknown): unknown => (folders.push(pathOf(folder)!), folder);
  patch(
    fs,
    'mkdtempSync',
    (make) =>
      (...args) =>
        keep(make(...args)),
  );
  patch(
    fs.promises,
    'mkdtemp',
    (make) =>
      (...args) =>
        (make(...args) as Promise<string>).then(keep),
  );
  patch(fs, 'mkdtemp', (make) => (...args) => {
    const done = args.pop() as Callable;
    return make(...args, (error: unknown, folder: unknown) =>
      done(error, error ? folder : keep(folder)),
    );
  });
}

function guardProcesses(): void {
  const running = (words: unknown): string => `run ${cut([words].flat(2).join(' '), 60)}`;
  for (const name of ['spawnSync', 'execSync', 'execFileSync'])
    before(childProcess, name, ([file, args]) =>
      check(running([file, Array.isArray(args) ? args : []])),
    );
  before(ChildProcess.prototype, 'spawn', ([options]) =>
    check(running(Reflect.get(Object(options), 'args'))),
  );
  before(threads, 'Worker', () => check('start a thread'));
  before(process, 'kill', ([pid, signal]) => {
    if (signal !== 0 && pid !== process.pid) check(`signal process ${String(pid)}`);
  });
}

function checkBytes(socket: object, chunks: readonly unknown[]): void {
  const parent = Reflect.get(socket, '_parent') as object | null;
  const known =
    gate.watch?.plan.holdsEffects && (sockets.get(socket) ?? (parent && sockets.get(parent)));
  if (!known || servers.has(known.address)) return;
  const bytes = Buffer.concat(chunks.map((chunk) => Buffer.from(chunk as string)));
  if (!bytes.length) return;
  if (known.request?.isComplete ?? true) known.request = HttpRequest.begin(bytes);
  const { address, request } = known;
  request?.add(bytes);
  if (!request) check(`write to ${address}`);
  else if (!isSafeMethod(request.method)) check(sending(request.method, request.path, address));
}

function guardNetwork(): void {
  const { prototype } = net.Socket;
  before(prototype, 'connect', (args, socket) =>
    sockets.set(socket as object, { address: destinationOf(args) }),
  );
  before(prototype, '_write', ([chunk], socket) => checkBytes(socket as object, [chunk]));
  before(prototype, '_writev', ([chunks], socket) =>
    checkBytes(
      socket as object,
      (chunks as { chunk: unknown }[]).map(({ chunk }) => chunk),
    ),
  );
  before(net.Server.prototype, 'listen', (_, self) => {
    const server = self as net.Server;
    server.prependOnceListener('listening', () => {
      const bound = server.address();
      const address = typeof bound === 'string' ? path.resolve(bound) : addressOf('', bound?.port);
      servers.add(address);
      server.once('close', () => servers.delete(address));
    });
  });
  before(dgram.Socket.prototype, 'send', () => check('send a datagram'));
}

/** These go past `fs` and the sockets. They are slow to load, so only a run that holds has them guarded. */
function guardTheRest(): void {
  patch(require('node:http2') as object, 'connect', (connect) => (...args) => {
    const session = connect(...args) as object;
    const address = addressOfUrl(new realm.global.URL(args[0] as string));
    before(session, 'request', ([headers]) => {
      const { ':method': method = 'GET', ':path': route = '/' } = Object(headers) as Record<
        string,
        string
      >;
      if (!isSafeMethod(method) && !servers.has(address)) check(sending(method, route, address));
    });
    return session;
  });
  const { emitWarning } = process;
  try {
    process.emitWarning = () => {};
    before(require('node:sqlite') as object, 'DatabaseSync', ([file]) => {
      if (file && file !== ':memory:') checkWrite('open', [file]);
    });
  } catch {
    // This Node has none.
  } finally {
    process.emitWarning = emitWarning;
  }
}

let isWhole = false;

/** Call before the runner loads, as packages copy what they find. */
export function installGate(): void {
  guardFiles();
  guardProcesses();
  guardNetwork();
  syncBuiltinESMExports();
}

export function watchRun(watch: Watch): void {
  folders.length = 0;
  gate.watch = watch;
  if (isWhole || !watch.plan.holdsEffects) return;
  isWhole = true;
  guardTheRest();
  syncBuiltinESMExports();
}
