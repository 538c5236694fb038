// `gloss.ls`, `gloss.find` and `gloss.grep`.
import { textTest } from '../../protocol/patterns';
import { currentPlace } from '../code/call-sites';
import { types } from '../inspection';
import { adopt, isObject, programError, realm } from '../realm';
import { ownerAt, reportSoon, siteAt } from '../sites';
import { chainOf, classNameOf, dataOf, withoutProxies } from '../values/members';
import { preview } from '../values/preview';
import { MAX_SEARCHED, search, searchableText } from './search';
import {
  itemSlots,
  namesOf,
  privateSlots,
  propertySlot,
  sizeOf,
  symbolSlots,
  typeOf,
  type Slot,
} from './slots';

const LIMIT = 1000;
const COLUMNS = ['kind', 'name', 'type', 'value', 'owner'] as const;

type Column = (typeof COLUMNS)[number];
type Row = Record<Column, string>;

interface ListOptions {
  depth?: number;
  private?: boolean;
  inherited?: boolean;
  filter?: unknown;
  sort?: Column;
  columns?: readonly Column[];
  limit?: number;
}

function refuse(message: string): never {
  throw programError(realm.TypeError, message, refuse);
}

/** A text is found in any case. A regular expression is copied, so that it keeps no position. */
function testOf(pattern: unknown, caller: string): (text: string) => boolean {
  if (types.isRegExp(pattern)) {
    const copy = new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
    return (text) => copy.test(text);
  }
  if (typeof pattern !== 'string' && typeof pattern !== 'number')
    refuse(`gloss.${caller} needs a text or a regular expression to look for.`);
  return textTest(String(pattern));
}

function limitOf({ limit = LIMIT }: { limit?: unknown }): number {
  return typeof limit === 'number' && limit >= 1
    ? Math.floor(limit)
    : refuse('limit must be a number, 1 or more.');
}

/** Says both on the list and beside the line that the list is not all there is. */
function finished<Item>(items: Item[], stopped: string | undefined): Item[] {
  if (!stopped) return adopt(items);
  const place = currentPlace();
  const site = siteAt('info', ownerAt(place), place);
  site.add(stopped);
  reportSoon(site);
  return adopt(Object.assign(items, { stopped }));
}

const finder =
  (caller: 'find' | 'grep') =>
  (value: unknown, pattern: unknown, options: { limit?: unknown } = {}): string[] => {
    const test = testOf(pattern, caller);
    const matches = (name: string | number, member: unknown, isGetter: boolean): boolean => {
      if (typeof name === 'string' && test(name)) return true;
      const text = caller === 'grep' && !isGetter ? searchableText(member) : undefined;
      return text !== undefined && test(text);
    };
    const { hits, stopped } = search(value, matches, limitOf(options));
    return finished(
      hits.map(({ label }) => label),
      stopped,
    );
  };

export const find = finder('find');
export const grep = finder('grep');

function* slotsToList(value: object, options: ListOptions): Iterable<[Slot, string]> {
  const own = classNameOf(value) ?? 'Object';
  const shadowed = new Set<string>();
  const isRoot = (link: object): boolean =>
    link === realm.Object.prototype || link === realm.Function.prototype;
  for (const slot of itemSlots(value, 0, sizeOf(value))) yield [slot, own];
  for (const slot of options.private ? privateSlots(value) : []) yield [slot, own];
  for (const link of options.inherited === false ? [value] : chainOf(value)) {
    if (link !== value && isRoot(link)) break;
    const holder =
      typeof link === 'function'
        ? link
        : link !== value && Reflect.getOwnPropertyDescriptor(link, 'constructor')?.value;
    const owner = isObject(holder) ? String(dataOf(holder, 'name')) : own;
    const names = namesOf(link).filter((name) => link === value || name !== 'constructor');
    for (const slot of [
      ...names.map((name) => propertySlot(link, name, '')),
      ...symbolSlots(link),
    ]) {
      if (!shadowed.has(slot.name)) yield [slot, owner];
      shadowed.add(slot.name);
    }
  }
}

function kindOf({ kind, value }: Slot): string {
  if (kind === 'getter' || kind === 'private' || kind === 'entry') return kind;
  return typeof value === 'function' ? 'method' : 'property';
}

export function ls(given: unknown, options: ListOptions = {}): Partial<Row>[] {
  const { depth = 1, sort, columns = COLUMNS, filter } = options;
  const unknown = [...Array.from(columns), ...(sort ? [sort] : [])].find(
    (column) => !COLUMNS.includes(column),
  );
  if (unknown !== undefined)
    refuse(`gloss.ls has no column ${String(unknown)}. It has ${COLUMNS.join(', ')}.`);
  if (given === undefined || given === null)
    refuse(`gloss.ls needs a value that has members, not ${given}.`);
  const test = filter === undefined ? () => true : testOf(filter, 'ls');
  const limit = limitOf(options);
  const rows: Row[] = [];
  const queue = [{ value: realm.Object(given) as object, prefix: '', level: 1 }];
  const seen = new Set<unknown>([given]);
  let stopped: string | undefined;
  let listed = 0;
  for (const { value, prefix, level } of queue) {
    const target = withoutProxies(value);
    // Below the top, every array would bring all of Array's methods with it.
    for (const [slot, owner] of target
      ? slotsToList(target, { ...options, ...(level > 1 && { inherited: false }) })
      : []) {
      const name = prefix ? prefix + (slot.access ?? `.${slot.name}`) : slot.name;
      const isGetter = slot.kind === 'getter';
      if (++listed > MAX_SEARCHED)
        stopped = `Stopped at the limit of ${MAX_SEARCHED} members searched`;
      else if (test(name) && rows.length === limit)
        stopped = `Stopped at the limit of ${limit} members`;
      if (stopped) break;
      if (test(name))
        rows.push({
          kind: kindOf(slot),
          name,
          type: isGetter ? '' : typeOf(slot.value),
          value: isGetter ? '[Getter]' : preview(slot.value, 60),
          owner,
        });
      if (
        level >= depth ||
        typeof slot.value !== 'object' ||
        slot.value === null ||
        seen.has(slot.value)
      )
        continue;
      seen.add(slot.value);
      queue.push({ value: slot.value, prefix: name, level: level + 1 });
    }
    if (stopped) break;
  }
  if (sort) rows.sort((a, b) => a[sort].localeCompare(b[sort], 'en', { numeric: true }));
  return finished(
    rows.map((row) =>
      adopt(Object.fromEntries(Array.from(columns, (column) => [column, row[column]]))),
    ),
    stopped,
  );
}
