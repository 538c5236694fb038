import { types } from '../inspection';
import { cut } from '../../protocol/cut';
import type { Picture } from '../../protocol/values';
import { bytesOf, isSpec, mimeOf, pictureKindOf } from '../inspect/picture-kinds';
import { sizeOf } from '../inspect/slots';
import { isObject, realm } from '../realm';
import { Refusal } from '../refusal';
import { jsonOf } from '../values/json';
import { isDomNode } from '../values/markup-text';
import { promiseState } from '../values/members';
import { fullText } from '../values/preview';
import { elementMarkup, nodeMarkup } from './markup';
import { plot } from './plot';
import { columnsOf, listOf, MAX_COLUMNS, SAMPLED_ROWS } from './table';

const MAX_BYTES = 10 * 2 ** 20;
const STRETCH = 8192;
const { btoa, TextDecoder } = realm.global;

function small<Content extends { length: number }>(content: Content): Content {
  if (content.length <= MAX_BYTES) return content;
  throw new Refusal(`The picture is over the limit of ${MAX_BYTES / 2 ** 20} MB.`);
}

/** A promise that has been fulfilled is shown as its value. */
export function settled(value: unknown): unknown {
  const promise = types.isPromise(value) ? promiseState(value) : undefined;
  return promise?.state === 'fulfilled' ? promise.value : value;
}

function tableOf(value: unknown): Picture {
  const list = listOf(value);
  const columns = columnsOf(list);
  const rowCount = sizeOf(list);
  const notices = [
    ...(columns.length > MAX_COLUMNS ? [`Only the first ${MAX_COLUMNS} columns are shown.`] : []),
    ...(rowCount > SAMPLED_ROWS
      ? [`The columns are those of the first ${SAMPLED_ROWS} rows.`]
      : []),
  ];
  return {
    kind: 'table',
    columns: columns.slice(0, MAX_COLUMNS),
    rowCount,
    ...(notices.length > 0 && { notice: notices.join(' ') }),
  };
}

function markupOf(value: unknown, file: string): string {
  if (!isObject(value)) return String(value);
  const bytes = bytesOf(value);
  if (bytes) return new TextDecoder().decode(bytes);
  return isDomNode(value) ? nodeMarkup(value as never) : elementMarkup(value, file);
}

export function pictureOf(value: unknown, file: string): Picture {
  const kind = pictureKindOf(value);
  switch (kind) {
    case 'table':
      return tableOf(value);
    case 'chart': {
      const spec = JSON.parse(jsonOf(isSpec(value as object) ? value : plot(value))) as Record<
        string,
        unknown
      >;
      const isThinned =
        typeof spec.description === 'string' && spec.description.startsWith('Showing ');
      return { kind, spec, ...(isThinned && { notice: spec.description as string }) };
    }
    case 'image': {
      const bytes = small(bytesOf(value as object)!);
      return { kind, mime: mimeOf(bytes)!, base64: base64Of(bytes) };
    }
    case 'svg':
    case 'html':
      return { kind, markup: small(markupOf(value, file)) };
    default:
      return {
        kind: kind ?? 'text',
        text: typeof value === 'string' ? cut(value, 2 ** 20) : fullText(value),
      };
  }
}

function base64Of(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += STRETCH)
    text += String.fromCharCode(...bytes.subarray(at, at + STRETCH));
  return btoa(text);
}
