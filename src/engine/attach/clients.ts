// Those who have connected. They share one Repl, and so see the same scopes and notes.
import type { Socket } from 'node:net';
import type { HostedRepl, HostEvents } from '../api/host-types';
import type { Source } from '../api/source-types';
import { METHODS, sendLine, type Call, type ServerMessage } from './messages';

/** A client that reads nothing must not fill the application's memory. */
const MAX_UNREAD = 64 * 2 ** 20;
const NOTES_MS = 20;
const RUNS = ['evaluate', 'profile', 'record', 'evaluateInCall', 'console.enter'];

export class Clients {
  /** With the number of each one's runs that are under way. */
  private readonly joined = new Map<Socket, number>();
  /** Whose editor last gave each file's text. */
  private readonly editors = new Map<string, Socket>();
  /** And its logpoints. */
  private readonly loggers = new Map<string, Socket>();
  private readonly changed = new Set<string>();
  private readonly annotated = new Set<string>();
  private hasRecorded = false;
  private isClosed = false;
  private readonly stopListening: (() => void)[] = [];

  constructor(private readonly repl: HostedRepl) {
    this.listen('status', (status) => this.tellAll({ type: 'status', status }));
    this.listen('recorded', () => {
      this.hasRecorded = true;
      this.tellAll({ type: 'status', status: repl.status, recorded: true });
    });
    this.listen('output', (output) => {
      // It may be of an error that is about to end the process.
      if (output.stream === 'stderr') this.tellNotes();
      this.tellAll({ type: 'output', output });
    });
    this.listen('notes', (file) => {
      if (!this.changed.size) setTimeout(() => this.tellNotes(), NOTES_MS);
      this.changed.add(file);
    });
  }

  join(socket: Socket): void {
    this.joined.set(socket, 0);
    socket.on('close', () => this.leave(socket));
    const recorded = this.hasRecorded || undefined;
    sendLine(socket, { type: 'welcome', status: this.repl.status, recorded });
    for (const file of this.annotated) sendLine(socket, this.notesOf(file));
  }

  serve(socket: Socket, { id, method, args }: Call): void {
    const count = (change: number): void => {
      const runs = this.joined.get(socket);
      if (runs !== undefined && RUNS.includes(method)) this.joined.set(socket, runs + change);
    };
    const reply = (outcome: { result?: unknown; failure?: string }): void => {
      count(-1);
      // Whoever gets a Run expects its notes to be there.
      if (RUNS.includes(method)) this.tellNotes();
      sendLine(socket, { type: 'reply', id, ...outcome });
    };
    count(1);
    this.call(socket, method, args).then(
      (result) => reply({ result }),
      (error: Error) => reply({ failure: error.message }),
    );
  }

  /** Tells them what is left to tell, and lets them go. */
  close(): void {
    this.tellNotes();
    for (const stop of this.stopListening) stop();
    for (const socket of this.joined.keys()) socket.end();
    this.isClosed = true;
  }

  private listen<Name extends keyof HostEvents>(
    name: Name,
    listener: (...args: HostEvents[Name]) => void,
  ): void {
    this.repl.on(name, listener);
    this.stopListening.push(() => this.repl.off(name, listener));
  }

  private async call(socket: Socket, method: string, given: unknown[]): Promise<unknown> {
    if (this.isClosed) throw new Error('The connection is closed.');
    if (!METHODS.includes(method)) throw new Error(`There is no method ${method}.`);
    // JSON has made a null of each argument that was left out.
    const args = given.map((each) => each ?? undefined);
    if (method === 'setText') {
      const { file } = args[0] as Source;
      // Its edits lead from its own last text, which another client's may have replaced.
      if (this.editors.get(file) !== socket) args.length = 1;
      this.editors.set(file, socket);
    }
    if (method === 'setLogpoints') this.loggers.set(args[0] as string, socket);
    const [name, part] = method.split('.').reverse() as [
      string,
      ('values' | 'console' | 'recording')?,
    ];
    const holder = part ? this.repl[part] : this.repl;
    return Reflect.apply(Reflect.get(holder, name) as () => unknown, holder, args);
  }

  private leave(socket: Socket): void {
    // Nobody would be left to stop its endless loop.
    if (this.joined.get(socket)) void this.repl.interrupt();
    this.joined.delete(socket);
    for (const [file, logger] of this.loggers)
      if (logger === socket && this.loggers.delete(file)) this.repl.setLogpoints(file, []);
    for (const [file, editor] of this.editors) {
      if (editor === socket && this.editors.delete(file)) this.repl.releaseText(file);
    }
  }

  private notesOf(file: string): ServerMessage & { type: 'notes' } {
    return { type: 'notes', file, notes: this.repl.notes(file), tints: this.repl.tints(file) };
  }

  private tellNotes(): void {
    for (const file of this.changed) {
      const message = this.notesOf(file);
      const hasAny = message.notes.length + message.tints.length > 0;
      if (this.annotated.delete(file) || hasAny) this.tellAll(message);
      if (hasAny) this.annotated.add(file);
    }
    this.changed.clear();
  }

  private tellAll(message: ServerMessage): void {
    for (const socket of this.joined.keys()) {
      if (socket.writableLength > MAX_UNREAD) socket.destroy();
      else sendLine(socket, message);
    }
  }
}
