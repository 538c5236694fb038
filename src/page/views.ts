// The browser's own objects keep what they hold behind getters, which are the browser's and do no harm.
import { compiledText } from '../runtime/function-text';
import type { View } from '../runtime/hooks';
import { classNameOf, descriptorOf } from '../runtime/values/members';
import { inherits } from './types';

const MEMBERS: Record<string, string> = {
  Event: 'type target key clientX clientY data detail',
  URL: 'href',
  Location: 'href',
  Request: 'method url',
  Response: 'status url',
  Blob: 'name type size',
  DOMRectReadOnly: 'x y width height',
  AbortSignal: 'aborted reason',
};
const WITH_ENTRIES = ['URLSearchParams', 'Headers', 'FormData'];

export const isBuiltIn = (value: unknown): boolean =>
  typeof value === 'function' &&
  /\{\s*\[native code\]\s*\}$/.test(compiledText(value)) &&
  !value.name.startsWith('bound ');

function use(value: object, key: string): unknown {
  const { get, value: method } = descriptorOf(value, key) ?? {};
  try {
    return isBuiltIn(get ?? method)
      ? Reflect.apply((get ?? method) as () => unknown, value, [])
      : undefined;
  } catch {
    // It only looks like one.
    return undefined;
  }
}

function* listed(value: object, entries: Iterable<readonly [string, unknown]>, sign: string): View {
  let comma = '';
  yield `${classNameOf(value)} {`;
  for (const [key, member] of entries) {
    yield* [`${comma} ${key}${sign} `, { value: member }];
    comma = ',';
  }
  yield comma ? ' }' : '}';
}

export function browserView(value: object): View | undefined {
  const entries = WITH_ENTRIES.some((name) => inherits(value, name)) && use(value, 'entries');
  if (entries) return listed(value, entries as Iterable<[string, unknown]>, ' =>');
  const keys =
    Object.entries(MEMBERS)
      .find(([name]) => inherits(value, name))?.[1]
      .split(' ') ?? [];
  const members = keys
    .map((key) => [key, use(value, key)] as const)
    .filter(([, member]) => member !== undefined);
  return members.length ? listed(value, members, ':') : undefined;
}
