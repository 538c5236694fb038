import { cut } from '../../protocol/cut';
import { DETAIL_LENGTH } from '../../protocol/limits';
import type { RawError } from '../../protocol/worker-messages';
import { framesOf } from '../code/call-sites';
import { mendMessage } from '../code/messages';
import { forgetThrow, missingPackages, thrownAt } from '../code/thrown';
import { hooks } from '../hooks';
import { types } from '../inspection';
import { isObject } from '../realm';
import { momentOfThrow } from '../record/log';
import { isError, propertyOf } from '../values/members';
import { preview } from '../values/preview';
import { sitesOf } from './stack-traces';

const { isProxy } = types;
const MAX_MEMBERS = 20;
const MAX_ERRORS = 50;

export function textOf(error: object, key: string): string | undefined {
  const value = propertyOf(error, key);
  if (value === undefined) return undefined;
  return cut(typeof value === 'string' ? value : preview(value), DETAIL_LENGTH);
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
  const message = hooks.rewordError?.(thrown, ownCode) ?? textOf(thrown, 'message') ?? '';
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
    variables: hooks.variables?.(),
  };
  forgetThrow(thrown);
  return error;
}
