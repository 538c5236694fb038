import type { LogpointsRequest } from '../protocol/worker-messages';
import { keep, kept } from './tab-storage';

export const keptLogpoints = (): LogpointsRequest[] => kept<LogpointsRequest[]>('logpoints') ?? [];

export function keepLogpoints(request: LogpointsRequest): void {
  const all = [...keptLogpoints().filter(({ file }) => file !== request.file), request];
  const requests = all.filter(({ logpoints }) => logpoints.length);
  keep('logpoints', requests.length ? requests : undefined);
}
