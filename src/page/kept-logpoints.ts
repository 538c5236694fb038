// A page that is loaded again has run before its engine is there, so a tab keeps its logpoints meanwhile.
import type { LogpointsRequest } from '../protocol/worker-messages';
import { wiring } from './wiring';

const KEY = 'gloss.logpoints';

export function keptLogpoints(): LogpointsRequest[] {
  try {
    const { token, requests } = JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as {
      token?: string;
      requests: LogpointsRequest[];
    };
    if (token === wiring.token) return requests;
    sessionStorage.removeItem(KEY);
  } catch {
    // This page may have no storage.
  }
  return [];
}

export function keepLogpoints(request: LogpointsRequest): void {
  const all = [...keptLogpoints().filter(({ file }) => file !== request.file), request];
  const requests = all.filter(({ logpoints }) => logpoints.length);
  try {
    if (requests.length)
      sessionStorage.setItem(KEY, JSON.stringify({ token: wiring.token, requests }));
    else sessionStorage.removeItem(KEY);
  } catch {
    // The same, or it is full.
  }
}
