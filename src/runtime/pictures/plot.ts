// `gloss.plot`: numbers, series and records as a Vega-Lite specification.
import { types } from '../inspection';
import { isSeries } from '../inspect/picture-kinds';
import { isList, sizeOf } from '../inspect/slots';
import { isObject, programError, realm } from '../realm';
import { dataOf, withoutProxies } from '../values/members';

const MAX_POINTS = 5000;
const MARKS = ['line', 'bar', 'point', 'area'];

export interface PlotOptions {
  mark?: string;
  x?: string;
  y?: string;
  color?: string;
  title?: string;
}

type Row = Record<string, unknown>;

const itemsOf = (value: unknown): unknown[] => {
  const list = isObject(value) && withoutProxies(value);
  return list && isList(list)
    ? Array.from({ length: sizeOf(list) }, (_, index) => dataOf(list, index))
    : [];
};

/** The lowest and the highest of each stretch, so that no peak is lost. */
function thinned(rows: readonly Row[], y: string, most: number): readonly Row[] {
  if (rows.length <= most) return rows;
  const width = Math.ceil((2 * rows.length) / most);
  const kept: Row[] = [];
  for (let start = 0; start < rows.length; start += width) {
    let [low, high] = [start, start];
    for (let at = start; at < Math.min(start + width, rows.length); at++) {
      if (Number(rows[at]![y]) < Number(rows[low]![y])) low = at;
      if (Number(rows[at]![y]) > Number(rows[high]![y])) high = at;
    }
    kept.push(...[...new Set([Math.min(low, high), Math.max(low, high)])].map((at) => rows[at]!));
  }
  return kept;
}

function rowOf(item: unknown, index: number): Row {
  const value = isObject(item) ? withoutProxies(item) : undefined;
  if (!value) return { index, value: item };
  if (isList(value)) return { x: dataOf(value, 0), y: dataOf(value, 1) };
  return Object.fromEntries(Object.keys(value).map((key) => [key, dataOf(value, key)]));
}

/** Each group is thinned on its own. */
function groupsOf(data: object): { groups: Row[][]; defaults: PlotOptions } {
  if (isList(data)) return { groups: [itemsOf(data).map(rowOf)], defaults: {} };
  const entries = types.isMap(data)
    ? [...Map.prototype.entries.call(data)]
    : Object.keys(data).map((key): [unknown, unknown] => [key, dataOf(data, key)]);
  if (!entries.some(([, each]) => isSeries(each))) {
    return {
      groups: [entries.map(([name, value]) => ({ name, value }))],
      defaults: { mark: 'bar' },
    };
  }
  const groups = entries.map(([series, each]) =>
    itemsOf(each).map((value, index) => ({ index, value, series })),
  );
  return { groups, defaults: { color: 'series' } };
}

const typeOfField = (value: unknown): string =>
  typeof value === 'number' || typeof value === 'bigint'
    ? 'quantitative'
    : types.isDate(value)
      ? 'temporal'
      : 'nominal';

function plain(value: unknown): unknown {
  if (types.isDate(value)) return Date.prototype.getTime.call(value);
  if (typeof value === 'bigint') return Number(value);
  return isObject(value) || typeof value === 'symbol' ? null : value;
}

export function plot(given: unknown, options: PlotOptions = {}): Row {
  const refuse = (message: string): never => {
    throw programError(realm.TypeError, message, plot);
  };
  const data =
    (isObject(given) && withoutProxies(given)) ||
    refuse('gloss.plot needs numbers, pairs, records, or an object of them.');
  const { groups, defaults } = groupsOf(data);
  const [first = {}] = groups.flatMap((group) => group.slice(0, 1));
  const fields = Object.keys(first);
  const isNumeric = (field: string): boolean => typeOfField(first[field]) === 'quantitative';
  const x = options.x ?? fields.find((field) => field !== options.y) ?? 'index';
  const y =
    options.y ??
    fields.find((field) => field !== x && isNumeric(field)) ??
    refuse('gloss.plot found no numbers to plot.');
  const { color = defaults.color, title } = options;
  const missing = [x, y, color].find((field) => field !== undefined && !fields.includes(field));
  if (missing) refuse(`gloss.plot found no field ${missing}. There are ${fields.join(', ')}.`);
  const { mark = defaults.mark ?? (typeOfField(first[x]) === 'nominal' ? 'bar' : 'line') } =
    options;
  if (!MARKS.includes(mark)) refuse(`gloss.plot has no mark ${mark}. It has ${MARKS.join(', ')}.`);

  const total = groups.reduce((sum, group) => sum + group.length, 0);
  const rows = groups.flatMap((group) =>
    thinned(group, y, Math.max(2, MAX_POINTS / groups.length)),
  );
  const channel = (field: string): Row => ({
    field: field.replace(/[.[\]\\]/g, '\\$&'),
    title: field,
    type: typeOfField(first[field]),
    ...(typeOfField(first[field]) === 'nominal' && { sort: null }),
  });
  const used = [x, y, ...(color ? [color] : [])];
  const spec = {
    ...(title !== undefined && { title }),
    mark: { type: mark, tooltip: true },
    encoding: { x: channel(x), y: channel(y), ...(color && { color: channel(color) }) },
    ...(rows.length < total && {
      description: `Showing ${rows.length} of ${total} points: the lowest and highest of each stretch.`,
    }),
    data: {
      values: rows.map((row) =>
        Object.fromEntries(used.map((field) => [field, plain(row[field])])),
      ),
    },
  };
  return realm.parseJson(JSON.stringify(spec)) as Row;
}
