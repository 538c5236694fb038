// The gate on other processes and on threads, whose own effects cannot be seen.
import childProcess, { ChildProcess } from 'node:child_process';
import path from 'node:path';
import threads from 'node:worker_threads';
import { cut } from '../../../protocol/cut';
import { patch } from '../../../runtime/function-text';
import { Buffer, process } from '../../host/node';
import { digestOf } from './ledger';
import { currentSponsor } from './sponsors';

const running = (command: string): string => `run ${cut(command, 60)}`;

const copyOf = (value: unknown): unknown => (Buffer.isBuffer(value) ? Buffer.from(value) : value);

function guardBlocking(name: string): void {
  patch(childProcess, name, (original) => (...args) => {
    const sponsor = currentSponsor();
    if (!sponsor) return original(...args);
    const { effects } = sponsor.file;
    const command = [args[0], ...(Array.isArray(args[1]) ? (args[1] as unknown[]) : [])].join(' ');
    const action = running(command);
    const effect = {
      action,
      targets: ['processes'],
      call: `${name} ${command}`,
      payload: digestOf([...args, process.cwd()]),
    };
    const { isReplay, deed, end } = effects.pass(sponsor, effect);
    effects.launched(sponsor, command, action);
    let result = (isReplay && deed!.outcome?.value) as
      { value: unknown } | { error: unknown } | false;
    try {
      result ||= { value: original(...args) };
    } catch (error) {
      result = { error };
    }
    end({ value: result });
    if ('error' in result) throw result.error;
    return copyOf(result.value);
  });
}

function guardChildren(): void {
  patch(
    ChildProcess.prototype,
    'spawn',
    (original) =>
      function (...args) {
        const child = this as ChildProcess & { _handle: { hasRef?(): boolean } | null };
        const sponsor = currentSponsor();
        const { args: words = [] } = args[0] as { args?: string[] };
        // A shell is told its command last.
        const isShell = words.some((word) => /^[-/]c$/.test(word));
        const command = isShell
          ? words.at(-1)!
          : [path.basename(words[0] ?? ''), ...words.slice(1)].join(' ');
        const action = running(command);
        sponsor?.file.effects.pin(sponsor, {
          action,
          // One that rests, and that nobody waits for, is a package's helper.
          get holds() {
            return child._handle?.hasRef?.() !== false;
          },
        });
        sponsor?.file.effects.launched(sponsor, command, action);
        return original.apply(this, args);
      },
  );
}

export function guardProcesses(): void {
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) guardBlocking(name);
  guardChildren();
  patch(process, 'kill', (original) => (pid, signal) => {
    const sponsor = signal !== 0 && pid !== process.pid && currentSponsor();
    if (sponsor)
      sponsor.file.effects.pin(sponsor, { action: `signal process ${String(pid)}`, holds: true });
    return original.call(process, pid, signal);
  });
  const Worker: unknown = patch(
    threads,
    'Worker',
    (original) =>
      function (...args) {
        const sponsor = currentSponsor();
        const pin = { action: 'start a thread', holds: true };
        sponsor?.file.effects.pin(sponsor, pin);
        if (!new.target) return original(...args);
        const target = new.target === Worker ? original : new.target;
        const thread = Reflect.construct(original, args, target) as threads.Worker;
        thread.once('exit', () => (pin.holds = false));
        sponsor?.file.effects.connections.addThread(thread);
        return thread;
      },
  );
}
