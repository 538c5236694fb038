import { execFileSync, spawnSync } from 'node:child_process';

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return error.code === 'EPERM';
  }
}

/** Every live process below `pid`, as `{ pid, parent, command }`. POSIX only. */
export function descendants(pid) {
  const table = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const processes = [...table.matchAll(/^\s*(\d+)\s+(\d+)\s+[^Z\s]\S*\s+(.*)$/gm)].map((row) => ({
    pid: Number(row[1]),
    parent: Number(row[2]),
    command: row[3],
  }));
  const below = (parent) =>
    processes
      .filter((each) => each.parent === parent && each.pid !== parent)
      .flatMap((each) => [each, ...below(each.pid)]);
  return below(pid);
}

/**
 * Ends a child that was spawned `detached`, its process group, and the descendants that have left
 * the group. It is synchronous so that an 'exit' listener can call it.
 */
export function killTree(pid) {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(pid), '/T', '/F']);
    return;
  }
  let below = [];
  try {
    below = descendants(pid).map((each) => each.pid);
  } catch {
    // Slim containers have no `ps`. The group still holds the server and its extension hosts.
  }
  for (const target of [-pid, ...below]) {
    try {
      process.kill(target, 'SIGKILL');
    } catch (error) {
      // macOS says EPERM of a group that holds only zombies.
      if (error.code !== 'ESRCH' && error.code !== 'EPERM') throw error;
    }
  }
}
