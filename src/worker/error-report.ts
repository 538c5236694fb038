import { types } from 'node:util';
import { DETAIL_LENGTH } from '../protocol/limits';
import type { RawError } from '../protocol/worker-messages';
import { framesOf } from './call-sites';
import { mendMessage } from './probes/messages';
import { isObject, process } from './realm';
import { momentOfThrow } from './record/log';
import { sitesOf } from './stack-traces';
import { forgetThrow, missingPackages, thrownAt } from './thrown';
import { cut } from '../protocol/cut';
import { isError, propertyOf } from './values/members';
import { preview } from './values/preview';

const { isProxy } = types;
const MAX_MEMBERS = 20;
const MAX_ERRORS = 50;

function textOf(error: object, key: string): string | undefined {
  const value = propertyOf(error, key);
  if (value === undefined) return undefined;
  return cut(typeof value === 'string' ? value : preview(value), DETAIL_LENGTH);
}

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
function refusalOf(error: object, code: unknown): string | undefined {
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

function innerErrors(error: object): unknown[] | undefined {
  const errors = propertyOf(error, 'errors');
  if (Array.isArray(errors) && !isProxy(errors)) {
    const shown = Array.from({ length: Math.min(errors.length, MAX_MEMBERS) }, (_, index) =>
      propertyOf(errors, index),
    );
    return errors.length > shown.length
      ? [...shown, `… ${errors.length - shown.length} more`]
      : shown;
  }
  const isSuppression = propertyOf(error, 'name') === 'SuppressedError';
  return isSuppression ? [propertyOf(error, 'error'), propertyOf(error, 'suppressed')] : undefined;
}

function report(thrown: unknown, seen: Set<unknown>): RawError {
  if (!isObject(thrown) || !isError(thrown)) {
    const message = preview(thrown);
    return {
      name: 'Uncaught',
      message,
      text: seen.size ? message : `Uncaught ${message}`,
      frames: [],
    };
  }
  mendMessage(thrown);
  const name = textOf(thrown, 'name') ?? 'Error';
  const ownCode = propertyOf(thrown, 'code');
  const message = refusalOf(thrown, ownCode) ?? textOf(thrown, 'message') ?? '';
  // A DOMException inherits a number that says nothing more than its name.
  const isCode =
    typeof ownCode === 'string' || (typeof ownCode === 'number' && Object.hasOwn(thrown, 'code'));
  const code = isCode ? cut(String(ownCode), 100) : undefined;
  const text = `${name}${code ? ` [${code}]` : ''}${message ? `: ${message}` : ''}`;
  const error: RawError = { name, code, message, text, frames: framesOf(sitesOf(thrown)) };
  if (seen.has(thrown) || seen.size > MAX_ERRORS) return error;

  seen.add(thrown);
  const cause = propertyOf(thrown, 'cause');
  if (cause !== undefined) error.cause = report(cause, seen);
  error.members = innerErrors(thrown)?.map((member) => report(member, seen));
  error.missingPackage = missingPackages.get(thrown);
  return error;
}

export function reportError(thrown: unknown): RawError {
  const error = {
    ...report(thrown, new Set()),
    thrownAt: thrownAt(thrown),
    moment: momentOfThrow(thrown),
    variables: Object.keys(process.env),
  };
  forgetThrow(thrown);
  return error;
}
