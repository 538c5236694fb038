// Each listening application has a file that only its owner can read, which says where it is and holds its token.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stateFolder } from '../../system/state-folder';
import { readJson } from '../project/folders';
import { isAlive, isOfThisMachine } from './dev-runs';

/** The names `doors` and `gloss-door-…` are part of this version: other releases look for them. */
export const ENDPOINT_VERSION = 1;

export interface Endpoint {
  version: number;
  /** A home folder can be shared by several machines. */
  host: string;
  pid: number;
  title: string;
  root: string;
  /** The file that `gloss start` ran. */
  main?: string;
  /** The process of the `gloss dev` that it runs under. An editor joins such an application by itself. */
  dev?: number;
  /** Where a dev server loads its modules. `gloss dev` itself listens for all such, and numbers them. */
  served?: { side: 'page' | 'server'; number: number };
  /** It is no application, but an editor's own worker, which the user has opened to agents. */
  isEditor?: true;
  /** It can be recorded, unlike one that an older Gloss started. */
  records?: boolean;
  socket: string;
  token: string;
}

/** Gives the file. An editor has one for each of its folders. */
export function writeEndpoint(endpoint: Endpoint): string {
  const { pid, host, served, isEditor } = endpoint;
  const part = isEditor ? randomUUID() : served?.number;
  const file = path.join(
    stateFolder(isEditor ? 'editors' : 'doors'),
    `${[pid, host.replace(/\W/g, '_'), part ?? []].flat().join('-')}.json`,
  );
  rmSync(file, { force: true });
  writeFileSync(file, JSON.stringify(endpoint), { mode: 0o600, flag: 'wx' });
  return file;
}

const isOpen = ({ pid, socket }: Endpoint): boolean =>
  isAlive(pid) && (process.platform === 'win32' || existsSync(socket));

/** Clears away what applications that were killed have left. */
export function listEndpoints(of: 'applications' | 'editors' = 'applications'): Endpoint[] {
  const folder = stateFolder(of === 'editors' ? of : 'doors');
  return readdirSync(folder).flatMap((name) => {
    const endpoint = readJson<Endpoint>(path.join(folder, name));
    if (!endpoint || !isOfThisMachine(endpoint)) return [];
    if (isOpen(endpoint)) return [endpoint];
    rmSync(path.join(folder, name), { force: true });
    if (/[\\/]gloss-door-\w+[\\/]door$/.test(endpoint.socket))
      rmSync(path.dirname(endpoint.socket), { recursive: true, force: true });
    return [];
  });
}

const rankOf = ({ served }: Endpoint): number =>
  served?.side === 'page' ? served.number : served ? 0 : -1;

/** The latest page comes first. */
export const compareForChoice = (a: Endpoint, b: Endpoint): number => rankOf(b) - rankOf(a);
