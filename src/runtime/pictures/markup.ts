// DOM nodes and JSX elements as HTML. This runs the program's code, so only a request for a picture does it.
import { hooks } from '../hooks';
import { isElement } from '../inspect/picture-kinds';
import { isObject } from '../realm';
import { Refusal } from '../refusal';

type Props = Record<string, unknown>;

const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const UNITLESS = /^(opacity|zIndex|fontWeight|lineHeight|flex\w*|order|zoom)$|^--/;
const RENAMED: Record<string, string> = { className: 'class', htmlFor: 'for' };
const HYPHENATED = /^(stroke|fill|font|text|stop|dominant)[A-Z]/;

const escape = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const hyphenate = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function attribute([key, value]: [string, unknown]): string {
  const isSkipped =
    key === 'children' ||
    value === false ||
    value === null ||
    value === undefined ||
    typeof value === 'function';
  if (isSkipped || !/^[\w:-]+$/.test(key)) return '';
  const rule = ([name, each]: [string, unknown]): string =>
    `${hyphenate(name)}:${String(each)}${typeof each === 'number' && !UNITLESS.test(name) ? 'px' : ''}`;
  const text =
    key === 'style' && isObject(value)
      ? Object.entries(value).map(rule).join(';')
      : value === true
        ? ''
        : String(value);
  return ` ${RENAMED[key] ?? (HYPHENATED.test(key) ? hyphenate(key) : key)}="${escape(text)}"`;
}

/** For a project with no renderer: enough for elements, fragments and plain function components. */
function render(node: unknown): string {
  if (Array.isArray(node)) return Array.from(node, render).join('');
  if (!isObject(node))
    return node === null || node === undefined || typeof node === 'boolean'
      ? ''
      : escape(String(node));
  if (!isElement(node))
    throw new Refusal('A child of the element is neither an element nor a text.');
  const {
    type,
    props,
    children = props.children,
  } = node as { type: unknown; props: Props; children?: unknown };
  if (typeof type === 'function')
    return render((type as (props: Props) => unknown)({ ...props, children }));
  if (typeof type !== 'string') return render(children);
  const opening = `<${escape(type)}${Object.entries(props).map(attribute).join('')}>`;
  return VOID.test(type) ? opening : `${opening}${render(children)}</${escape(type)}>`;
}

export const elementMarkup = (element: object, file: string): string =>
  hooks.renderElement?.(element, file) ?? render(element);

interface DomNode {
  outerHTML?: string;
  documentElement?: DomNode;
  childNodes?: ArrayLike<DomNode>;
  textContent?: string;
  nodeType: number;
}

const TEXT_NODE = 3;

export function nodeMarkup(node: DomNode): string {
  if (node.nodeType === TEXT_NODE) return escape(node.textContent ?? '');
  return (
    (node.documentElement ?? node).outerHTML ??
    Array.from(node.childNodes ?? [], nodeMarkup).join('')
  );
}
