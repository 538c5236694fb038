import { textOf } from '../../runtime/errors/error-report';
import { isObject } from '../../runtime/realm';
import { propertyOf } from '../../runtime/values/members';
import { process } from '../host/node';

const DENIED = 'ERR_ACCESS_DENIED';
const REFUSED: Record<string, string> = {
  FileSystemRead: 'reading',
  FileSystemWrite: 'writing',
  FileSystem: 'changing',
  ChildProcess: 'starting a process',
  WorkerThreads: 'starting a thread',
  Net: 'using the network',
  Inspector: 'using the inspector',
};

/** Node says only that access has been restricted. */
export function refusalOf(error: object, code: unknown): string | undefined {
  if (!process.permission) return undefined;
  if (code === 'ERR_DLOPEN_DISABLED') return 'Restricted mode refused loading a native addon';
  // `fetch` says only that it failed, and keeps the reason in its cause.
  const cause = propertyOf(error, 'cause');
  if (code === undefined && isObject(cause) && propertyOf(cause, 'code') === DENIED)
    return refusalOf(cause, DENIED);
  if (code !== DENIED) return undefined;
  const permission = textOf(error, 'message')?.includes('--allow-net')
    ? 'Net'
    : textOf(error, 'permission');
  const action = REFUSED[permission ?? ''] ?? (permission || 'this call');
  return `Restricted mode refused ${action} ${textOf(error, 'resource') ?? ''}`.trimEnd();
}
