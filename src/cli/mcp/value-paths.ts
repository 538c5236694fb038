// From a path such as `cart.items[0].#price` to a value, running none of the program's code.
import type { HostedRepl } from '../../engine/api/host-types';
import type { ValueNode, Values } from '../../engine/api/value-types';

const NAME = String.raw`#?[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const KEY = new RegExp(String.raw`(?:^|\.)(${NAME})|\[(?:(\d+)|(${QUOTED})|'([^'\\]*)')\]`, 'guy');
const PLAIN = new RegExp(`^${NAME}$`, 'u');

/** Where a path starts: in a file's scope, in the note on one of its lines, or at a recorded moment. */
export type Origin = { file: string; line?: number } | { moment: number };

/** Nothing for an expression that is more than a path. */
function keysOf(path: string): string[] | undefined {
  const found = [...path.matchAll(KEY)];
  if (found.map(([whole]) => whole).join('') !== path) return undefined;
  return found.map(([, name, index, quoted, single]) =>
    quoted ? (JSON.parse(quoted) as string) : (name ?? index ?? single)!,
  );
}

/** What leads from a value to one of its members. */
export const accessOf = ({ name }: ValueNode): string =>
  PLAIN.test(name) ? `.${name}` : `[${/^\d+$/.test(name) ? name : JSON.stringify(name)}]`;

/** A bucket's last step names its range. */
function rangeOf({
  kind,
  ref,
}: ValueNode): { from: number; to: number; hasItems: boolean } | undefined {
  const [label, from, to] = kind === 'bucket' ? ref.steps.at(-1)!.split(' ') : [];
  return label ? { from: Number(from), to: Number(to), hasItems: label === 'items' } : undefined;
}

const sizeOf = (node: ValueNode): number =>
  (({ from, to }) => to - from)(rangeOf(node) ?? { from: 0, to: 1 });

/** Some of a value's members, and how many it has. */
export async function membersOf(
  values: Values,
  node: ValueNode,
  skip: number,
  count: number,
): Promise<{ members: ValueNode[]; total: number }> {
  const members: ValueNode[] = [];
  let total = 0;
  for (const child of await values.children(node.ref)) {
    if (child.name === '[[Prototype]]') continue;
    const [before, room] = [total, count - members.length];
    total += sizeOf(child);
    if (total <= skip || room <= 0) continue;
    if (child.kind !== 'bucket') members.push(child);
    else
      members.push(...(await membersOf(values, child, Math.max(0, skip - before), room)).members);
  }
  return { members, total };
}

async function memberNamed(
  values: Values,
  node: ValueNode,
  key: string,
): Promise<ValueNode | undefined> {
  const children = await values.children(node.ref);
  // A Map's entry is named by its key's preview.
  const named = (name: string): ValueNode | undefined =>
    children.find((child) => child.kind !== 'bucket' && child.name === name);
  let found = named(key) ?? named(`'${key}'`);
  for (const child of children) {
    const range = !found && rangeOf(child);
    if (!range) continue;
    const isElsewhere =
      range.hasItems &&
      node.type !== 'Map' &&
      !(range.from <= Number(key) && Number(key) < range.to);
    if (!isElsewhere) found = await memberNamed(values, { ...child, type: node.type }, key);
  }
  return found;
}

async function follow(
  values: Values,
  start: ValueNode | undefined,
  keys: readonly string[],
): Promise<ValueNode | undefined> {
  let node = start;
  for (const key of keys) node = node?.canExpand ? await memberNamed(values, node, key) : undefined;
  return node;
}

/** What is no path, or leads through a getter, is evaluated with every side effect refused. */
export async function valueAt(
  { values, recording }: HostedRepl,
  origin: Origin,
  path: string,
): Promise<ValueNode & { remark?: string }> {
  const keys = keysOf(path);
  if ('line' in origin && origin.line !== undefined) {
    const note = (await values.results(origin.file)).findLast(({ line }) => line === origin.line);
    if (!note)
      throw new Error(`Line ${origin.line} has no note whose value is kept. Run its file first.`);
    const found = keys && (await follow(values, note, keys));
    if (!found) throw new Error(`The value on line ${origin.line} has no ${path}.`);
    return { ...found, isStale: note.isStale };
  }
  const names = await ('moment' in origin
    ? recording.variables(origin.moment)
    : values.scope(origin.file));
  const [first, ...rest] = keys ?? [];
  const found = await follow(
    values,
    names.find(({ name }) => name === first),
    rest,
  );
  if (found && found.kind !== 'getter') return found;
  if ('moment' in origin) return recording.evaluate(origin.moment, path);
  if (!names.length) throw new Error('That file has not run here. Use evaluate or run first.');
  const watched = await values.watch(origin.file, path);
  if (watched.type === 'error') throw new Error(`${path}: ${watched.preview}`);
  return watched;
}
