import { cut } from '../../protocol/cut';
import { DETAIL_LENGTH } from '../../protocol/limits';
import type { RawError } from '../../protocol/worker-messages';
import { framesOf } from '../code/call-sites';
import { mendMessage } from '../code/messages';
import { forgetThrow, missingPackages, thrownAt } from '../code/thrown';
import { hooks } from '../hooks';
import { inspection, types } from '../inspection';
import { isObject } from '../realm';
import { momentOfThrow } from '../record/log';
import { releaseSites, Site } from '../sites';
import { descriptorOf, isError, propertyOf } from '../values/members';
import { briefText, preview } from '../values/preview';
import { keyText } from '../values/printer';
import { readLimited } from '../values/read-limited';
import { sitesOf } from './stack-traces';

const { isProxy } = types;
const MAX_MEMBERS = 20;
const MAX_ERRORS = 50;
const MAX_HELD = 100;
const SUPPRESSED = 'SuppressedError';
const SUPPRESSED_KEYS = ['error', 'suppressed'];

/** Node reads a thrown error's name and message, whatever that runs. */
export function textOf(error: object, key: string): string | undefined {
  const isGetter = !!descriptorOf(error, key)?.get && !inspection.isPure;
  const value = (isGetter ? readLimited(error, key) : undefined) ?? propertyOf(error, key);
  if (value === undefined) return undefined;
  return cut(typeof value === 'string' ? value : preview(value), DETAIL_LENGTH);
}

/** Its own, hidden ones too, apart from those that the report has elsewhere. */
function propertiesOf(error: object, reported: readonly string[]): RawError['properties'] {
  const keys = Object.getOwnPropertyNames(error).filter((key) => !reported.includes(key));
  const shown = keys.flatMap((key) => {
    const { value, get, enumerable } = Reflect.getOwnPropertyDescriptor(error, key)!;
    const isPlumbing = !!get || typeof value === 'function' || key.startsWith('_');
    return isPlumbing && !enumerable ? [] : [{ key, value: value as unknown, get }];
  });
  const texts = shown
    .slice(0, MAX_MEMBERS)
    .map(({ key, value, get }) => `${keyText(key)}: ${get ? '[Getter]' : briefText(value)}`);
  if (shown.length > texts.length) texts.push(`... ${shown.length - texts.length} more`);
  return texts.length ? texts : undefined;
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
  const isSuppression = propertyOf(error, 'name') === SUPPRESSED;
  return isSuppression ? SUPPRESSED_KEYS.map((key) => propertyOf(error, key)) : undefined;
}

function headerOf(thrown: unknown, isInner: boolean): RawError {
  if (!isObject(thrown) || !isError(thrown)) {
    const message = preview(thrown);
    return {
      name: 'Uncaught',
      message,
      text: isInner ? message : `Uncaught ${message}`,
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
  return { name, code, message, text, frames: [] };
}

function report(thrown: unknown, seen: Set<unknown>): RawError {
  const error = headerOf(thrown, seen.size > 0);
  if (!isObject(thrown) || !isError(thrown)) return error;
  error.frames = hooks.framesOf?.(thrown) ?? framesOf(sitesOf(thrown));
  if (seen.has(thrown) || seen.size > MAX_ERRORS) return error;

  seen.add(thrown);
  const cause = propertyOf(thrown, 'cause');
  if (cause !== undefined) error.cause = report(cause, seen);
  error.members = innerErrors(thrown)?.map((member) => report(member, seen));
  error.missingPackage = missingPackages.get(thrown);
  error.properties = propertiesOf(thrown, [
    'name',
    'message',
    'stack',
    ...(error.code ? ['code'] : []),
    ...(error.cause ? ['cause'] : []),
    ...(error.members ? ['errors', ...(error.name === SUPPRESSED ? SUPPRESSED_KEYS : [])] : []),
  ]);
  return error;
}

/** The sites of the latest errors. Of an error that repeats, the engine hears of only some. */
const latest: number[] = [];

function hold(thrown: unknown): number {
  const site = Object.assign(new Site('value', undefined), { value: thrown });
  if (latest.push(site.id) > MAX_HELD) releaseSites(latest.splice(0, 1), []);
  return site.id;
}

/** `Name [CODE]: message`, for an error that gets no note. */
export function errorText(thrown: unknown): string {
  forgetThrow(thrown);
  return headerOf(thrown, false).text;
}

export function reportError(thrown: unknown): RawError {
  const error = {
    ...report(thrown, new Set()),
    site: hold(thrown),
    thrownAt: thrownAt(thrown),
    moment: momentOfThrow(thrown),
    variables: hooks.variables?.(),
  };
  forgetThrow(thrown);
  return error;
}
