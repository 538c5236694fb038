// Each `gloss dev` has a file that says what it has found, by which an editor tells why nothing is connected.
import { existsSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { stateFolder } from '../../system/state-folder';
import { readJson } from '../project/folders';

const VERSION = 1;

export interface DevStatus {
  /** The dev server that Gloss is in. */
  tool?: string;
  /** Where the application is served. */
  url?: string;
  /** Why Gloss sees nothing of it. */
  problem?: string;
}

export interface DevRunFile extends DevStatus {
  version: number;
  host: string;
  pid: number;
  root: string;
  /** Its hub's. */
  socket?: string;
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/**
 * Whether a file in the state folder is of this machine, where a home folder is shared by several.
 * A laptop's name changes with its network, but a socket is never another machine's. Nor is Windows's state folder.
 */
export const isOfThisMachine = ({ host, socket }: { host: string; socket?: string }): boolean =>
  host === hostname() || process.platform === 'win32' || (!!socket && existsSync(socket));

/** A run keeps its file, whatever becomes of the name. */
const HOST = hostname();

/** Gives the file. */
export function writeDevRun(place: Pick<DevRunFile, 'root' | 'socket'>, status: DevStatus): string {
  const run: DevRunFile = { version: VERSION, host: HOST, pid: process.pid, ...place, ...status };
  const file = path.join(stateFolder('dev'), `${run.pid}-${run.host.replace(/\W/g, '_')}.json`);
  writeFileSync(`${file}.new`, JSON.stringify(run), { mode: 0o600 });
  renameSync(`${file}.new`, file);
  return file;
}

/** Clears away those of runs that were killed. */
export function listDevRuns(): DevRunFile[] {
  const folder = stateFolder('dev');
  return readdirSync(folder).flatMap((name) => {
    const run = name.endsWith('.json') ? readJson<DevRunFile>(path.join(folder, name)) : undefined;
    if (run?.version !== VERSION || !isOfThisMachine(run)) return [];
    if (isAlive(run.pid)) return [run];
    rmSync(path.join(folder, name), { force: true });
    return [];
  });
}

/** For a run that has no target. */
export const whyNoTarget = ({ tool, problem }: DevStatus): string =>
  problem ?? (tool ? 'no page is open' : 'the command has started nothing that Gloss supports');
