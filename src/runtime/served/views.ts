// React's elements and Vue's refs, for what they are. Only data properties are read.
import type { View } from '../hooks';
import { isObject } from '../realm';
import { classNameOf, dataOf, withoutProxies } from '../values/members';

const ELEMENT = /^react\.(transitional\.)?element$/;

function nameOfType(type: unknown, depth = 0): string {
  if (typeof type === 'string') return type;
  if (typeof type === 'symbol') {
    const name = type.description?.replace('react.', '') ?? '';
    return name === 'fragment'
      ? ''
      : name.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());
  }
  if (!isObject(type) || depth > 3) return 'Anonymous';
  const name = dataOf(type, 'displayName') ?? dataOf(type, 'name');
  if (typeof name === 'string' && name) return name;
  // `memo` and `forwardRef` wrap a component.
  return nameOfType(dataOf(type, 'type') ?? dataOf(type, 'render'), depth + 1);
}

function* childrenView(children: unknown): View {
  const list = isObject(children) && withoutProxies(children);
  if (Array.isArray(list))
    for (let at = 0; at < Math.min(list.length, 1000); at++) yield* childrenView(dataOf(list, at));
  else if (typeof children === 'string' || typeof children === 'number')
    yield String(children).slice(0, 200);
  else if (isObject(children))
    yield* isElement(children) ? [{ value: children }] : ['{', { value: children }, '}'];
}

function* elementView(element: object): View {
  const name = nameOfType(dataOf(element, 'type'));
  const given = dataOf(element, 'props');
  const props = (isObject(given) && withoutProxies(given)) || {};
  const key = dataOf(element, 'key');
  yield `<${name}`;
  if (typeof key === 'string') yield ` key=${JSON.stringify(key.slice(0, 200))}`;
  for (const prop of Object.keys(props)) {
    if (prop === 'children') continue;
    const { value, get } = Reflect.getOwnPropertyDescriptor(props, prop)!;
    if (get) yield ` ${prop}={[Getter]}`;
    else if (typeof value === 'string' && value.length < 200)
      yield ` ${prop}=${JSON.stringify(value)}`;
    else yield* [` ${prop}={`, { value }, '}'];
  }
  const children = dataOf(props, 'children');
  if (children === undefined && name) return yield ' />';
  yield '>';
  yield* childrenView(children);
  return yield `</${name}>`;
}

function isElement(value: object): boolean {
  const tag = dataOf(value, '$$typeof');
  return typeof tag === 'symbol' && ELEMENT.test(tag.description ?? '');
}

export function frameworkView(value: object): View | undefined {
  if (isElement(value)) return elementView(value);
  if (dataOf(value, '__v_isRef') !== true) return undefined;
  // A bundler may have renamed its class.
  const kind = classNameOf(value)?.replace(/^_|\d+$/g, '');
  if (kind === 'RefImpl') return ['Ref<', { value: dataOf(value, '_value') }, '>'];
  // Any other has to run code to say what it holds.
  return [`${kind === 'ComputedRefImpl' ? 'ComputedRef' : 'Ref'} { value: [Getter] }`];
}
