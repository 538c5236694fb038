// Ends processes with all that they have started, also where `taskkill` or `ps` is missing.
import { spawn, spawnSync as nodeSpawnSync } from 'node:child_process';
import { readdirSync as nodeReaddirSync, readFileSync as nodeReadFileSync } from 'node:fs';
import { env, kill as nodeKill, pid as ownPid, platform } from 'node:process';

// A program may replace any of these. Nor has the worker's own realm a global `process`.
const [spawnSync, readdirSync, readFileSync, kill] = [
  nodeSpawnSync,
  nodeReaddirSync,
  nodeReadFileSync,
  nodeKill,
];

const IS_WINDOWS = platform === 'win32';
const TASKKILL = { stdio: 'ignore', windowsHide: true, timeout: 3000 } as const;

const taskkills = (): string[] => [
  'taskkill',
  `${env.SystemRoot ?? 'C:\\Windows'}\\System32\\taskkill.exe`,
];
const argumentsFor = (pid: number): string[] => ['/pid', String(pid), '/T', '/F'];

function end(pid: number): void {
  try {
    kill(pid, 'SIGKILL');
  } catch {
    // It has ended by itself, or leads no group.
  }
}

/** Without `taskkill`, Windows still ends the children that Node itself has started. */
function endOnWindows(pid: number): void {
  if (!taskkills().some((file) => spawnSync(file, argumentsFor(pid), TASKKILL).status === 0))
    end(pid);
}

/** Ends a process that leads a group, and does not wait. */
export function endGroup(pid: number, [file, ...others] = taskkills()): void {
  if (!IS_WINDOWS || !file) return end(IS_WINDOWS ? pid : -pid);
  // 128 says that it has gone, and its id may be another's by now.
  spawn(file, argumentsFor(pid), TASKKILL)
    .on('error', () => {})
    .on('close', (code) => code === 0 || code === 128 || endGroup(pid, others));
}

/** Ends these groups, and then this process with its own. */
export function endOwnGroup(others: Iterable<number> = []): void {
  if (IS_WINDOWS) for (const pid of [...others, ownPid]) endOnWindows(pid);
  // Under a version manager's shim, the shim leads the group: 0 means one's own.
  else for (const pid of [...others, 0]) end(-pid || 0);
  end(ownPid);
}

/** Each process as its id and its parent's. A slim container has no `ps`, and macOS has no /proc. */
function listProcesses(): number[][] {
  if (platform !== 'linux') {
    const { stdout } = spawnSync('/bin/ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' });
    return Array.from(`${stdout ?? ''}`.matchAll(/(\d+) +(\d+)/g), (row) =>
      row.slice(1).map(Number),
    );
  }
  return readdirSync('/proc').flatMap((name) => {
    try {
      // Its command comes before, in brackets, and may hold anything.
      const stat = /^\d+$/.test(name) ? readFileSync(`/proc/${name}/stat`, 'latin1') : '';
      return stat ? [[Number(name), Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2])]] : [];
    } catch {
      return [];
    }
  });
}

/** For a process that is in the caller's own group, as a shell and its children are. */
export function endTree(root: number): void {
  if (IS_WINDOWS) return endOnWindows(root);
  const [tree, all] = [[root], listProcesses()];
  for (const pid of tree) for (const [child, parent] of all) if (parent === pid) tree.push(child!);
  for (const pid of tree) end(pid);
}
