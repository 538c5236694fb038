// A DOM node as markup. It uses only the DOM library's own accessors, and never the program's.
import { closureKind } from '../function-text';
import { hooks } from '../hooks';
import { isObject } from '../realm';
import { chainOf, descriptorOf, withoutProxies } from './members';

const [ELEMENT, TEXT, COMMENT, DOCTYPE] = [1, 3, 8, 10];
const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const escape = (text: unknown, special: RegExp, room: number): string =>
  String(text ?? '')
    .slice(0, Math.max(room, 0) + 1)
    .replace(special, (character) => ESCAPES[character]!);

export const isDomNode = (value: object): boolean =>
  !!descriptorOf(value, 'nodeType')?.get &&
  chainOf(value).some((link) => Object.hasOwn(link, 'appendChild'));

/** Reads or calls a member, past any that a custom element puts in its place. */
function use(node: object, key: string, ...args: unknown[]): unknown {
  for (const link of chainOf(withoutProxies(node) ?? node).slice(1)) {
    const { get, value } = Reflect.getOwnPropertyDescriptor(link, key) ?? {};
    const member: unknown = get ?? value;
    if (typeof member !== 'function') continue;
    if (hooks.isBuiltIn?.(member) ?? !closureKind(member)) return Reflect.apply(member, node, args);
  }
  return undefined;
}

function write(node: object, room: number): string {
  const type = use(node, 'nodeType');
  if (type === TEXT) return escape(use(node, 'data'), /[&<>]/g, room);
  if (type === COMMENT) return `<!--${String(use(node, 'data')).slice(0, room)}-->`;
  if (type === DOCTYPE) return '<!DOCTYPE html>';
  const name = type === ELEMENT ? String(use(node, 'localName')) : undefined;
  let text = '';
  if (name) {
    text = `<${name}`;
    for (const key of use(node, 'getAttributeNames') as string[])
      if (text.length <= room)
        text += ` ${key}="${escape(use(node, 'getAttribute', key), /[&"]/g, room)}"`;
    text += '>';
  }
  for (let child = use(node, 'firstChild'); isObject(child); child = use(child, 'nextSibling')) {
    if (text.length > room) break;
    text += write(child, room - text.length);
  }
  return name && !VOID.test(name) ? `${text}</${name}>` : text;
}

/** Nothing for what is no node. */
export function markupText(value: object, budget: number): string | undefined {
  if (!isDomNode(value) || Object.hasOwn(value, 'constructor')) return undefined;
  try {
    const room = Math.max(budget - 2, 20);
    const markup = write(value, room);
    const text = markup.length > room ? `${markup.slice(0, room - 1)}…` : markup;
    const type = use(value, 'nodeType');
    return type === ELEMENT || type === COMMENT
      ? text
      : `${String(use(value, 'nodeName'))} ${text}`;
  } catch {
    // It only looks like one.
    return undefined;
  }
}
