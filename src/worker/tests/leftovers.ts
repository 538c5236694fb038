// A process whose tests have run is kept for their values, and must not keep their ports or children.
import { ChildProcess } from 'node:child_process';
import net from 'node:net';
import { process } from '../host/node';

const activeHandles = (): object[] =>
  (process as unknown as { _getActiveHandles(): object[] })._getActiveHandles();

const countTimers = (): number =>
  process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

export class Leftovers {
  private readonly before = new Set(activeHandles());
  private readonly timers = countTimers();

  /** Gives whether anything was left that could disturb another run. */
  close(): boolean {
    const standard: unknown[] = [process.stdout, process.stderr];
    const left = activeHandles().filter(
      (each) => !this.before.has(each) && !standard.includes(each),
    );
    const closed = left.filter((handle) => {
      if (handle instanceof ChildProcess) return handle.kill('SIGKILL');
      if (handle instanceof net.Server) return handle.close();
      return handle instanceof net.Socket && handle.on('error', () => {}).destroy();
    });
    return closed.length > 0 || countTimers() > this.timers;
  }
}
