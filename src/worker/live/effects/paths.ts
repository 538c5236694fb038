// Paths as the gate compares and shows them, and the state of the files that they name.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Buffer, process } from '../../host/node';

const { statSync } = fs;

/** What a reader has learnt of a path. */
export type Aspect = 'existence' | 'content' | 'listing';

/** Nothing for a file descriptor, and for what Node will refuse. */
export function pathOf(given: unknown): string | undefined {
  try {
    if (typeof given === 'string') return path.resolve(given);
    if (ArrayBuffer.isView(given)) return path.resolve(Buffer.from(given as Uint8Array).toString());
    return typeof given === 'object' && given && 'href' in given
      ? path.resolve(fileURLToPath(given as URL))
      : undefined;
  } catch {
    return undefined;
  }
}

export const isWithin = (file: string, folder: string): boolean =>
  file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);

export function withAncestors(file: string): string[] {
  const parent = path.dirname(file);
  return parent === file ? [file] : [file, ...withAncestors(parent)];
}

export function shown(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const isOutside = relative.startsWith('..') || path.isAbsolute(relative);
  return isOutside ? file : `.${relative && path.sep}${relative}`;
}

export const ABSENT = 'absent';

export function stampOf(file: string, aspect: Aspect = 'content'): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) return ABSENT;
    const { mode, ino, size, mtimeMs, ctimeMs } = stats;
    return aspect === 'existence' ? `${mode}` : `${mode} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return ABSENT;
  }
}

/** Whether a change to one path changes what was learnt of the other. */
export const affects = (changed: string, read: string, aspect: Aspect): boolean =>
  isWithin(read, changed) || (aspect === 'listing' && path.dirname(changed) === read);

/** The standard streams and the like. */
export const isDevice = (file: string): boolean =>
  /^\/(dev\/(null|stdout|stderr|stdin|tty|u?random|zero)$)|^\\\\\.\\nul$/.test(file);
