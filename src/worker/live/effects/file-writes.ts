// The functions of `fs` that change what a path names.

export interface Write {
  verb: string;
  /** Which arguments are the paths that it changes, and which one it reads. */
  changes: number[];
  reads?: number;
  overwrites?: boolean;
}

const CHANGE: Write = { verb: 'change', changes: [0] };
const REMOVE: Write = { verb: 'remove', changes: [0], overwrites: true };
export const WRITES: Record<string, Write> = {
  writeFile: { verb: 'write', changes: [0], overwrites: true },
  appendFile: { verb: 'append to', changes: [0] },
  truncate: { verb: 'truncate', changes: [0] },
  rm: REMOVE,
  rmdir: REMOVE,
  unlink: REMOVE,
  rename: { verb: 'rename', changes: [0, 1], overwrites: true },
  copyFile: { verb: 'write', changes: [1], reads: 0, overwrites: true },
  cp: { verb: 'copy to', changes: [1], reads: 0 },
  mkdir: { verb: 'make', changes: [0] },
  mkdtemp: { verb: 'make', changes: [0] },
  symlink: { verb: 'make', changes: [1] },
  link: { verb: 'make', changes: [1, 0] },
  ...Object.fromEntries(
    ['chmod', 'lchmod', 'chown', 'lchown', 'utimes', 'lutimes'].map((name) => [name, CHANGE]),
  ),
};
