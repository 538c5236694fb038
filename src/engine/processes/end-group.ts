import { spawn } from 'node:child_process';

/** Ends a process that leads a group, and all that it has started. */
export function endGroup(pid: number): void {
  try {
    if (process.platform !== 'win32') process.kill(-pid, 'SIGKILL');
    else
      spawn('taskkill', ['/pid', String(pid), '/T', '/F'], {
        stdio: 'ignore',
        windowsHide: true,
      }).on('error', () => {});
  } catch {
    // Nothing of it is left.
  }
}
