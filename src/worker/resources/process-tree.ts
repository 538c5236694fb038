import childProcess from 'node:child_process';
import { process } from '../host/node';

const { spawnSync } = childProcess;
const kill = process.kill.bind(process);

/** A process and all under it. A shell's children are in the worker's group, not one of their own. */
function treeOf(root: number): number[] {
  const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' });
  const rows = Array.from(`${stdout ?? ''}`.matchAll(/(\d+) +(\d+)/g), ([, pid, parent]) => ({
    pid: Number(pid),
    parent: Number(parent),
  }));
  const tree = [root];
  for (const pid of tree) for (const row of rows) if (row.parent === pid) tree.push(row.pid);
  return tree;
}

export function endProcessTree(root: number): void {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(root), '/T', '/F'], { windowsHide: true });
    return;
  }
  for (const pid of treeOf(root)) {
    try {
      kill(pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
  }
}
