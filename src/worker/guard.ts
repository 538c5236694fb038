// A restricted worker has no second thread, so this small process ends it when the host has gone.
import { SHUTDOWN_MS } from '../protocol/limits';

function endWorker(): void {
  try {
    process.kill(Number(process.argv[2]), 'SIGKILL');
  } catch {
    // It has ended by itself.
  }
}

process.stdin.on('close', () => setTimeout(endWorker, SHUTDOWN_MS)).resume();
