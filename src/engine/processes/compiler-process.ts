import { spawn, type ChildProcess } from 'node:child_process';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import type {
  CompilerOperations,
  CompilerReply,
  Operation,
} from '../../protocol/compiler-messages';
import { TOO_DEEP } from '../../protocol/limits';
import { LineReader } from '../../protocol/line-reader';

interface Call {
  line: string;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

/** The compiler could not take a text. The message is for the user. */
export class CompilerFailure extends Error {}

const STACK_OVERFLOW_ON_WINDOWS = 0xc00000fd;

/** The compiler's process: started on first use, and again if it dies. */
export class CompilerProcess {
  private child: ChildProcess | undefined;
  private calls: Call[] = [];

  /** `pnpFolder` is the root of a Yarn Plug'n'Play project. */
  constructor(private readonly pnpFolder: () => string | undefined) {}

  call<Name extends Operation>(
    operation: Name,
    input: Parameters<CompilerOperations[Name]>[0],
  ): Promise<ReturnType<CompilerOperations[Name]>> {
    return new Promise((resolve, reject) => {
      const line = `${JSON.stringify({ operation, input })}\n`;
      this.send({ line, resolve: resolve as Call['resolve'], reject });
    });
  }

  stop(): void {
    const { child } = this;
    this.child = undefined;
    child?.kill('SIGKILL');
    for (const call of this.calls.splice(0)) call.reject(new CompilerFailure('Gloss was stopped.'));
  }

  private send(call: Call): void {
    this.calls.push(call);
    const pipe = (this.child ?? this.start()).stdio[3] as Writable;
    // While it is busy, the calls of one turn go in one write.
    if (this.calls.length > 1 && !pipe.writableCorked) {
      pipe.cork();
      process.nextTick(() => pipe.uncork());
    }
    pipe.write(call.line);
  }

  private start(): ChildProcess {
    const cwd = this.pnpFolder();
    const env = {
      ...process.env,
      ELECTRON_RUN_AS_NODE: '1',
      // Each would slow its start or run the user's scripts in it.
      NODE_OPTIONS: undefined,
      NODE_EXTRA_CA_CERTS: undefined,
      OXC_RESOLVER_YARN_PNP: cwd && '1',
    };
    const child = spawn(process.execPath, [path.join(__dirname, 'compiler.js')], {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
      env,
      cwd: cwd ?? __dirname,
      windowsHide: true,
      // Out of the terminal's process group, so that Ctrl+C is the front end's to handle.
      detached: process.platform !== 'win32',
    });
    let complaint = '';
    child.stderr?.on('data', (data) => (complaint = (complaint + String(data)).slice(-2000)));
    child.stdio[3]?.on('error', () => {});
    const lines = new LineReader();
    (child.stdio[4] as Readable)
      .setEncoding('utf8')
      .on('error', () => {})
      .on('data', (text: string) => {
        for (const line of lines.read(text)) {
          if (this.child === child) this.receive(JSON.parse(line) as CompilerReply);
        }
      });
    const onDeath = (reason: string): void => {
      if (this.child === child) this.recover(reason);
    };
    child.on('error', (error) => onDeath(`The compiler could not start: ${error.message}`));
    child.on('close', (code, signal) => {
      const overflowed =
        /^SIG(SEGV|BUS|ILL)$/.test(signal ?? '') || code === STACK_OVERFLOW_ON_WINDOWS;
      const isTooDeep = overflowed || complaint.includes('overflow');
      onDeath(
        isTooDeep ? TOO_DEEP : `The compiler stopped (${signal ?? code}). ${complaint}`.trim(),
      );
    });
    return (this.child = child);
  }

  private receive(reply: CompilerReply): void {
    if (!('failure' in reply)) this.calls.shift()?.resolve(reply.output);
    // After this failure it exits.
    else if (reply.failure === TOO_DEEP) this.recover(TOO_DEEP);
    else this.calls.shift()?.reject(new CompilerFailure(reply.failure));
  }

  /** The oldest call is the one that it died of. The others get a new process. */
  private recover(reason: string): void {
    const [fatal, ...others] = this.calls.splice(0);
    this.child = undefined;
    fatal?.reject(new CompilerFailure(reason));
    for (const call of others) this.send(call);
  }
}
