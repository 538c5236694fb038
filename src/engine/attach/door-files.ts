// Each open door has a file that only its owner can read, which says where it is and holds its token.
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { readJson } from '../project/folders';
import { stateFolder } from '../state-folder';

export const DOOR_VERSION = 1;

export interface Door {
  version: number;
  /** A home folder can be shared by several machines. */
  host: string;
  pid: number;
  title: string;
  root: string;
  /** The file that `gloss start` ran. */
  main?: string;
  socket: string;
  token: string;
}

/** Gives the file. */
export function writeDoor(door: Door): string {
  const file = path.join(stateFolder('doors'), `${door.pid}-${door.host.replace(/\W/g, '_')}.json`);
  rmSync(file, { force: true });
  writeFileSync(file, JSON.stringify(door), { mode: 0o600, flag: 'wx' });
  return file;
}

function isOpen({ pid, socket }: Door): boolean {
  try {
    return process.kill(pid, 0) && (process.platform === 'win32' || existsSync(socket));
  } catch {
    return false;
  }
}

/** Clears away what applications that were killed have left. */
export function listDoors(): Door[] {
  const folder = stateFolder('doors');
  return readdirSync(folder).flatMap((name) => {
    const door = readJson<Door>(path.join(folder, name));
    if (door?.host !== hostname()) return [];
    if (isOpen(door)) return [door];
    rmSync(path.join(folder, name), { force: true });
    if (/[\\/]gloss-door-\w+[\\/]door$/.test(door.socket))
      rmSync(path.dirname(door.socket), { recursive: true, force: true });
    return [];
  });
}
