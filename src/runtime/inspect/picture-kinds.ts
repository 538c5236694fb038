// Tells, cheaply and without running the program, what picture a value would make.
import type { PictureKind } from '../../protocol/values';
import { types } from '../inspection';
import { isObject } from '../realm';
import { isDomNode } from '../values/markup-text';
import { dataOf, withoutProxies } from '../values/members';
import { isList, sizeOf } from './slots';

const SAMPLE = 20;
const SIGNATURES: [RegExp, string][] = [
  [/^89504e470d0a1a0a/, 'image/png'],
  [/^ffd8ff/, 'image/jpeg'],
  [/^474946383[79]61/, 'image/gif'],
  [/^52494646.{8}57454250/, 'image/webp'],
  [/^.{8}6674797061766966/, 'image/avif'],
  [/^424d.{8}00000000/, 'image/bmp'],
];
const PREAMBLE = /^\s*(<\?xml[^>]*>\s*|<!--[^]*?-->\s*|<!doctype svg[^>]*>\s*)*/i;

/** The latest texts that `gloss.doc` gave. */
export const markdownTexts: string[] = [];

export function bytesOf(value: object): Uint8Array | undefined {
  if (types.isArrayBuffer(value)) return new Uint8Array(value);
  return types.isUint8Array(value)
    ? new Uint8Array(value.buffer, value.byteOffset, sizeOf(value))
    : undefined;
}

export function mimeOf(bytes: Uint8Array): string | undefined {
  const hex = Array.from(bytes.subarray(0, 16), (byte) => byte.toString(16).padStart(2, '0')).join(
    '',
  );
  return SIGNATURES.find(([signature]) => signature.test(hex))?.[1];
}

/** Enough to tell markup by: each byte is a character, and a byte order mark is left out. */
const startOf = (bytes: Uint8Array): string =>
  String.fromCharCode(...bytes.subarray(0, 1000)).replace(/^\xef\xbb\xbf/, '');

function kindOfText(text: string): PictureKind | undefined {
  const start = text.slice(0, 1000).replace(PREAMBLE, '');
  if (/^<svg[\s>]/i.test(start)) return 'svg';
  if (markdownTexts.includes(text)) return 'markdown';
  return /^<(!doctype html|[a-z][a-z\d-]*[\s/>])/i.test(start) && />\s*$/.test(text.slice(-100))
    ? 'html'
    : undefined;
}

/** React's elements have a mark; Preact's, and those of most small libraries, have this shape. */
export function isElement(value: object): boolean {
  const mark = dataOf(value, '$$typeof');
  if (typeof mark === 'symbol') return !!mark.description?.endsWith('element');
  const type = dataOf(value, 'type');
  return (
    (typeof type === 'string' || typeof type === 'function') && isObject(dataOf(value, 'props'))
  );
}

export function isSpec(value: object): boolean {
  const schema = dataOf(value, '$schema');
  if (typeof schema === 'string') return schema.includes('vega-lite');
  return (
    ['mark', 'layer', 'hconcat', 'vconcat'].some((key) => dataOf(value, key)) &&
    isObject(dataOf(value, 'data'))
  );
}

function sampleOf(value: unknown): unknown[] {
  const list = isObject(value) && withoutProxies(value);
  if (!list || !isList(list)) return [];
  return Array.from({ length: Math.min(sizeOf(list), SAMPLE) }, (_, index) => dataOf(list, index));
}

export function isSeries(value: unknown): boolean {
  const sample = sampleOf(value);
  return sample.length > 1 && sample.every((item) => typeof item === 'number');
}

export function pictureKindOf(given: unknown): PictureKind | undefined {
  if (typeof given === 'string') return kindOfText(given);
  const value = typeof given === 'object' && given !== null && withoutProxies(given);
  if (!value) return undefined;
  const bytes = bytesOf(value);
  if (bytes)
    return mimeOf(bytes) ? 'image' : kindOfText(startOf(bytes)) === 'svg' ? 'svg' : undefined;
  if (isList(value)) {
    const sample = sampleOf(value);
    return isSeries(value)
      ? 'chart'
      : sample.length > 0 && sample.every((row) => typeof row === 'object' && row)
        ? 'table'
        : undefined;
  }
  if (isDomNode(value) || isElement(value)) return 'html';
  if (isSpec(value)) return 'chart';
  const keys = Object.keys(value);
  const areSeries =
    keys.length > 0 && keys.length <= SAMPLE && keys.every((key) => isSeries(dataOf(value, key)));
  return areSeries ? 'chart' : undefined;
}
