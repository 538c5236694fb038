// A Repl that is inside a running application, as a client sees it.
import { EventEmitter } from 'node:events';
import { connect, type Socket } from 'node:net';
import { LineReader } from '../../protocol/line-reader';
import { refusalOfFeature, type Feature, type TargetInfo } from '../api/capabilities';
import type { Crash, HostedRepl, HostEvents, MarginNote, Status, Tint } from '../api/host-types';
import { applicationInfo } from './application-info';
import { ENDPOINT_VERSION, type Endpoint } from './endpoint-files';
import { MAX_MESSAGE, METHODS, sendLine, type ServerMessage } from './messages';

export interface RemoteRepl extends HostedRepl {
  readonly endpoint: Endpoint;
  /** Resolves when the application has ended, or `close` has left it. */
  readonly ended: Promise<void>;
  /** The error that has ended it. */
  readonly crash?: Crash;
}

const GONE = 'The application has ended.';
/** These are told, and not waited for. */
const TOLD = ['setText', 'releaseText', 'setLogpoints', 'showPrivates', 'clear'];

const nothing = (): void => {};

class Connection extends EventEmitter<HostEvents> {
  status: Status = { state: 'stopped' };
  crash: Crash | undefined;
  readonly ended: Promise<void>;
  readonly target: TargetInfo;
  readonly accepted: Promise<void>;
  private readonly margins = new Map<
    string,
    { notes: readonly MarginNote[]; tints: readonly Tint[] }
  >();
  private readonly pending = new Map<
    number,
    (reply: { result?: unknown; failure?: string }) => void
  >();
  private readonly socket: Socket;
  private reason = GONE;
  private lastId = 0;
  private onAccepted = nothing;

  constructor(readonly endpoint: Endpoint) {
    super();
    this.target = applicationInfo(endpoint);
    const lines = new LineReader();
    this.socket = connect(endpoint.socket)
      .setEncoding('utf8')
      .on('data', (text: string) => {
        for (const line of lines.read(text)) this.receive(JSON.parse(line) as ServerMessage);
      })
      .on('error', nothing);
    this.ended = new Promise((resolve) => this.socket.on('close', () => resolve(this.lose())));
    this.accepted = new Promise((resolve, reject) => {
      this.onAccepted = resolve;
      void this.ended.then(() =>
        reject(new Error(`Gloss cannot attach to ${endpoint.title}. ${this.reason}`)),
      );
    });
    sendLine(this.socket, { token: endpoint.token, version: ENDPOINT_VERSION });
  }

  call(method: string, args: unknown[]): Promise<unknown> {
    const line = JSON.stringify({ id: ++this.lastId, method, args });
    return new Promise((resolve, reject) => {
      if (!this.socket.writable) throw new Error(this.reason);
      if (line.length > MAX_MESSAGE)
        throw new Error('That is too large to send to an application.');
      this.pending.set(this.lastId, ({ result, failure }) =>
        failure === undefined ? resolve(result) : reject(new Error(failure)),
      );
      this.socket.write(`${line}\n`);
    });
  }

  notes(file: string): readonly MarginNote[] {
    return this.margins.get(file)?.notes ?? [];
  }

  tints(file: string): readonly Tint[] {
    return this.margins.get(file)?.tints ?? [];
  }

  close(): Promise<void> {
    this.reason = 'Gloss has detached from the application.';
    this.socket.destroy();
    return this.ended;
  }

  private receive(message: ServerMessage): void {
    switch (message.type) {
      case 'refused':
        this.reason = message.reason;
        break;
      case 'reply':
        this.pending.get(message.id)?.(message);
        this.pending.delete(message.id);
        break;
      case 'notes':
        // An application that an older Gloss started does not name itself on its notes.
        for (const note of message.notes) note.target = this.target.name;
        for (const note of message.notes)
          if (note.isFatal) this.crash = { file: message.file, note };
        this.margins.set(message.file, message);
        this.emit('notes', message.file);
        break;
      case 'output':
        this.emit('output', message.output);
        break;
      default:
        this.onAccepted();
        this.emit('status', (this.status = message.status));
        // A welcome comes before anyone listens.
        if (message.recorded) setImmediate(() => this.emit('recorded'));
    }
  }

  private lose(): void {
    for (const settle of this.pending.values()) settle({ failure: this.reason });
    this.pending.clear();
    this.emit('status', (this.status = { state: 'stopped' }));
  }
}

/** Rejects, with a message for the user, if the application does not let it in. */
export async function attachTo(endpoint: Endpoint): Promise<RemoteRepl> {
  const connection = new Connection(endpoint);
  await connection.accepted;
  const parts: Record<string, Record<string, unknown>> = {
    '': {},
    values: {},
    console: {},
    recording: {},
  };
  for (const method of METHODS) {
    const [name, part = ''] = method.split('.').reverse() as [string, string?];
    const call = (...args: unknown[]): Promise<unknown> => connection.call(method, args);
    parts[part]![name] = TOLD.includes(method)
      ? (...args: unknown[]) => void call(...args).catch(nothing)
      : call;
  }
  const refusal = (feature: Feature) => (): Promise<never> =>
    Promise.reject(new Error(refusalOfFeature(connection.target, feature)));
  const local = {
    update: refusal('live'),
    runExamples: refusal('checkExamples'),
    changesFor: refusal('editValue'),
    restart: refusal('restart'),
    finish: refusal('restart'),
    settle: async () => false,
    testsIn: async () => [],
    coverage: () => [],
    importedFiles: () => [],
    askWith: () => nothing,
    recordLive: nothing,
    endLive: nothing,
    forgetRecord: nothing,
    configure: nothing,
    showCrash: nothing,
  };
  const unrecorded = {
    record: refusal('record'),
    recording: new Proxy(
      {},
      { get: (_, name) => (name === 'state' ? async () => undefined : refusal('record')) },
    ),
    evaluateInCall: async () => undefined,
  };
  const { '': own, ...others } = parts;
  return Object.assign(
    connection,
    own,
    others,
    local,
    !connection.target.can.record && unrecorded,
  ) as unknown as RemoteRepl;
}
