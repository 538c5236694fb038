// An array of records as a table. Only the rows that are asked for are read, unless it is sorted or filtered.
import { types } from '../inspection';
import { cut } from '../../protocol/cut';
import { textTest } from '../../protocol/patterns';
import type { TablePage, TableQuery } from '../../protocol/values';
import { isList, sizeOf } from '../inspect/slots';
import { isObject } from '../realm';
import { Refusal } from '../refusal';
import { descriptorOf, withoutProxies } from '../values/members';
import { preview } from '../values/preview';

export const SAMPLED_ROWS = 1000;
export const MAX_COLUMNS = 100;
const CELL_LENGTH = 200;
const MISSING = Symbol('missing');
const GETTER = Symbol('getter');

type Page = TableQuery & { start: number; count: number };

export function listOf(value: unknown): ArrayLike<unknown> {
  const list = isObject(value) && withoutProxies(value);
  if (!list || !isList(list)) throw new Refusal('The value is no longer an array.');
  return list;
}

function read(holder: unknown, key: PropertyKey): unknown {
  const target = isObject(holder) && withoutProxies(holder);
  const descriptor = target ? Object.hasOwn(target, key) && descriptorOf(target, key) : undefined;
  if (!descriptor) return MISSING;
  return descriptor.get ? GETTER : descriptor.value;
}

/** The keys of the first `rows` rows, in the order in which they first appear. */
export function columnsOf(
  list: ArrayLike<unknown>,
  rows = SAMPLED_ROWS,
  most = MAX_COLUMNS,
): string[] {
  const columns = new Set<string>();
  for (let index = 0; index < Math.min(sizeOf(list), rows) && columns.size <= most; index++) {
    const row = read(list, index);
    const target = isObject(row) && withoutProxies(row);
    for (const key of target ? Object.keys(target) : []) columns.add(key);
  }
  return [...columns];
}

function textOf(value: unknown, length: number): string {
  if (value === MISSING) return '';
  if (value === GETTER) return '[Getter]';
  if (typeof value === 'string') return cut(value, length);
  return typeof value === 'bigint' ? String(value) : preview(value, Math.min(length, 10_000));
}

function sortKey(value: unknown): number | string | undefined {
  if (value === MISSING || value === undefined || value === null || Number.isNaN(value))
    return undefined;
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  return types.isDate(value) ? Date.prototype.getTime.call(value) : textOf(value, CELL_LENGTH);
}

/** The order of the last query, which the pages after its first use again. */
let latest: { list: object; query: string; order: number[] } | undefined;

export function forgetOrder(): void {
  latest = undefined;
}

function orderOf(
  list: ArrayLike<unknown>,
  columns: readonly string[],
  { sort, filter, start }: Page,
): number[] | undefined {
  if (!sort && !filter) return undefined;
  const query = JSON.stringify([sort, filter, sizeOf(list)]);
  if (start > 0 && latest?.list === list && latest.query === query) return latest.order;
  let order = Array.from({ length: sizeOf(list) }, (_, index) => index);
  if (filter) {
    const test = textTest(filter);
    order = order.filter((index) => {
      const row = read(list, index);
      return columns.some((column) => test(textOf(read(row, column), 10_000)));
    });
  }
  if (sort) {
    const { compare } = new Intl.Collator('en', { numeric: true });
    const sign = sort.isDescending ? -1 : 1;
    const keyed = order.map((index) => ({
      index,
      key: sortKey(read(read(list, index), columns[sort.column] ?? '')),
    }));
    // Empty cells go last either way, and numbers before words.
    keyed.sort(({ key: a }, { key: b }) => {
      if (a === undefined || b === undefined)
        return Number(a === undefined) - Number(b === undefined);
      if (typeof a === 'string' && typeof b === 'string') return sign * compare(a, b);
      return (
        sign * (typeof a === 'string' ? 1 : typeof b === 'string' ? -1 : a < b ? -1 : Number(a > b))
      );
    });
    order = keyed.map(({ index }) => index);
  }
  latest = { list, query, order };
  return order;
}

function pageOf(
  list: ArrayLike<unknown>,
  columns: readonly string[],
  page: Page,
): { total: number; indices: number[] } {
  const order = orderOf(list, columns.slice(0, MAX_COLUMNS), page);
  const total = order?.length ?? sizeOf(list);
  const length = Math.max(0, Math.min(page.count, total - page.start));
  return {
    total,
    indices: Array.from({ length }, (_, at) => order?.[page.start + at] ?? page.start + at),
  };
}

const typeOfCell = (value: unknown): string =>
  value === MISSING
    ? 'missing'
    : value === null
      ? 'null'
      : value === GETTER
        ? 'function'
        : typeof value;

export function rowsOf(value: unknown, page: Page): TablePage {
  const list = listOf(value);
  const columns = columnsOf(list).slice(0, MAX_COLUMNS);
  const { total, indices } = pageOf(list, columns, page);
  const rows = indices.map((index) => {
    const cells = columns.map((column) => read(read(list, index), column));
    return {
      index,
      cells: cells.map((cell) => ({ text: textOf(cell, CELL_LENGTH), type: typeOfCell(cell) })),
    };
  });
  return { total, rows };
}

/** A spreadsheet would run a text that starts as a formula does; an apostrophe keeps it text. */
function csvCell(value: unknown): string {
  if (value === null || value === undefined) return '';
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  const text = textOf(value, Infinity);
  const safe = !isNumber && /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\r\n\t]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The columns of the export under way, which are those of all its rows. */
let exported: string[] = [];

export function csvOf(value: unknown, page: Page): { text: string; total: number } {
  const list = listOf(value);
  if (page.start === 0) exported = columnsOf(list, Infinity, Infinity);
  const { total, indices } = pageOf(list, columnsOf(list), page);
  const lines = indices.map((index) => exported.map((column) => read(read(list, index), column)));
  const text = [...(page.start === 0 ? [exported] : []), ...lines].map(
    (cells) => `${cells.map(csvCell).join()}\r\n`,
  );
  return { text: text.join(''), total };
}
