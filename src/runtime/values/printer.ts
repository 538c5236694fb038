// Prints a value as `util.inspect` would, but within a budget of characters, so that the cost does
// not grow with the value, and without running any of the program's code.
import { UNSURE } from '../../protocol/recording';
import { hooks, type View } from '../hooks';
import { inspect, types } from '../inspection';
import { isObject } from '../realm';
import { customView, hasCustomView } from './custom-text';
import { looking, withLens } from './lens';
import { markupText } from './markup-text';
import { classNameOf, enumerableKeys, namespaces, withoutProxies } from './members';
import { mockCalls } from './mock-calls';
import { privateFieldsOf, privates } from './private-fields';
import { bufferText, isBuffer, nodeText, shapeOf, type Item, type Shape } from './shapes';

export interface PrintOptions {
  budget: number;
  depth: number;
  /** Break what does not fit in this many columns over several lines. */
  width?: number;
  /** At most this many items of each list. */
  items?: number;
  /** As Node prints it, whoever is looking. */
  hidesPrivates?: boolean;
  /** Keys and entries are sorted, and no two items share a line of a long list. */
  isForDiff?: boolean;
}

/** A hook may give a new object with the same hook for ever. */
const MAX_VIEWS = 50;

/** A view may go this far past the budget, to close what it has opened. */
const CLOSING_ROOM = 20;

const PLAIN_TEXT = /^[ -&(-[\]-~]*$/;

function quote(text: string, room: number): string {
  const kept = text.length > room ? text.slice(0, Math.max(room, 10)) : text;
  const quoted = PLAIN_TEXT.test(kept)
    ? `'${kept}'`
    : inspect(kept, { maxStringLength: null, breakLength: Infinity, compact: true, colors: false });
  const more = text.length - kept.length;
  return more ? `${quoted}... ${more} more character${more === 1 ? '' : 's'}` : quoted;
}

export function primitiveText(value: unknown, room: number): string {
  if (typeof value === 'string') return quote(value, room);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

export function keyText(key: PropertyKey): string {
  if (typeof key === 'symbol') return `[${String(key)}]`;
  if (key === '__proto__') return "['__proto__']";
  return /^[a-zA-Z_]\w{0,200}$/.test(String(key)) ? String(key) : quote(String(key), 200);
}

export class Printer {
  private left: number;
  private readonly ancestors: object[] = [];
  /** How many of those show another value in their stead. */
  private views = 0;
  private readonly references = new Map<object, number>();

  constructor(private readonly options: PrintOptions) {
    this.left = options.budget;
  }

  print(value: unknown): string {
    if (!isObject(value)) return this.spend(primitiveText(value, this.left));
    const target = withoutProxies(value);
    if (!target) return this.spend(nodeText(value));
    const lens = looking.through;
    if (!lens) return this.printTarget(target);
    const { object, isUnsure, text } = lens.see(target);
    const remark = isUnsure && this.level <= this.options.depth ? this.spend(`${UNSURE} `) : '';
    if (text !== undefined) return remark + this.spend(text);
    if (!hasCustomView(target) || isBuffer(target))
      return remark + this.printTarget(object, true, target);
    // What a hook makes of the past is new, and has no history.
    const whole = lens.whole(target);
    return remark + withLens(undefined, () => this.printTarget(whole, whole !== target));
  }

  private printTarget(target: object, isCopy = false, original = target): string {
    if (this.ancestors.includes(target)) {
      if (!this.references.has(target)) this.references.set(target, this.references.size + 1);
      return this.spend(`[Circular *${this.references.get(target)}]`);
    }
    if (isBuffer(target)) {
      const most = Math.min(Math.max(Math.floor(this.left / 3), 4), this.options.items ?? Infinity);
      return this.spend(bufferText(target, most));
    }
    const markup = markupText(target, this.left);
    if (markup !== undefined) return this.spend(markup);
    const view = hooks.viewOf?.(target);
    if (view) return this.printView(target, view);
    const calls = mockCalls(target);
    if (calls) return this.spend('[Mock] calls: ') + this.print(calls);
    const { depth, width } = this.options;
    const custom = this.views < MAX_VIEWS && customView(target, depth - this.level, width, isCopy);
    if (custom && typeof custom.value === 'string') return this.spend(custom.value);
    if (custom && !isObject(custom.value)) return this.spend(String(custom.value));

    const shape = custom || shapeOf(target, this.level > 0);
    if (typeof shape === 'string') return this.spend(shape);
    this.ancestors.push(target);
    if (custom) this.views++;
    const text =
      'label' in shape ? this.printObject(target, shape, original) : this.print(shape.value);
    if (custom) this.views--;
    this.ancestors.pop();
    const reference = this.references.get(target);
    return reference ? `<ref *${reference}> ${text}` : text;
  }

  /** How deep it is. What an object shows in its stead stands at that object's level. */
  private get level(): number {
    return this.ancestors.length - this.views;
  }

  private spend(text: string): string {
    this.left -= text.length;
    return text;
  }

  private printView(value: object, view: View): string {
    let text = '';
    this.ancestors.push(value);
    this.views++;
    for (const part of view) {
      if (typeof part === 'string') text += this.spend(part);
      else if (this.left > 0 && this.views < MAX_VIEWS) text += this.print(part.value);
      else text += '…';
      if (this.left >= -CLOSING_ROOM) continue;
      if (!text.endsWith('…')) text += '…';
      break;
    }
    this.views--;
    this.ancestors.pop();
    return text;
  }

  private printObject(value: object, shape: Shape, original: object): string {
    const { label, size = 0 } = shape;
    const [open, close] = shape.isList ? ['[', ']'] : ['{', '}'];
    const head = label ? `${label} ${open}` : open;
    // Listing a long array's keys would walk all of it.
    const keysOf = (): PropertyKey[] => {
      const keys = enumerableKeys(value);
      return shape.hasIndices ? keys.filter((key) => !/^\d+$/.test(String(key))) : keys;
    };
    let keys = size ? undefined : keysOf();
    const isTooDeep = this.level > this.options.depth + 1;
    const showsPrivates = privates.areShown && !this.options.hidesPrivates;
    const needsLook = showsPrivates && (!isTooDeep || keys?.length === 0);
    const fields = needsLook ? privateFieldsOf(original, looking.through) : [];
    if (keys?.length === 0 && !shape.hidden?.length && fields?.length === 0) {
      return this.spend(shape.isBare ? label : head + close);
    }
    if (isTooDeep) return this.spend(`[${classNameOf(value) ?? 'Object: null prototype'}]`);

    this.left -= head.length + 2;
    const parts: string[] = [];
    const isFull = (): boolean =>
      this.left <= 0 || parts.length >= (this.options.items ?? Infinity);
    let shown = 0;
    for (const item of shape.items ?? []) {
      if (isFull()) break;
      parts.push(this.printItem(value, item));
      shown += ('count' in item && item.count) || 1;
      this.left -= 2;
    }
    if (shown < size) {
      parts.push(`... ${size - shown} more item${size - shown === 1 ? '' : 's'}`);
      return this.layOut(head, parts, close);
    }
    if (this.options.isForDiff && !shape.isList) parts.sort();

    keys = [...(keys ?? keysOf()), ...(shape.hidden ?? [])];
    if (this.options.isForDiff) keys.sort((a, b) => (String(a) < String(b) ? -1 : 1));
    const members = [...keys, ...(fields ?? [])];
    for (const [index, member] of members.entries()) {
      if (this.left <= 0) {
        parts.push(`... ${members.length - index} more`);
        break;
      }
      if (typeof member === 'object') {
        const remark = member.isUnsure ? `${UNSURE} ` : '';
        parts.push(this.spend(`${member.name}: ${remark}`) + this.print(member.value));
      } else {
        const isHidden = shape.hidden?.includes(member as string);
        const name = isHidden ? `[${String(member)}]` : keyText(member);
        parts.push(`${this.spend(`${name}: `)}${this.printProperty(value, member)}`);
      }
      this.left -= 2;
    }
    if (!fields) parts.push(this.spend('#…'));
    return this.layOut(head, parts, close);
  }

  private printItem(holder: object, item: Item): string {
    if ('text' in item) return this.spend(item.text);
    if ('property' in item) return this.printProperty(holder, item.property);
    if ('key' in item)
      return `${this.print(item.key)}${this.spend(' => ')}${this.print(item.value)}`;
    return this.spend(item.prefix ?? '') + this.print(item.value);
  }

  private printProperty(holder: object, key: PropertyKey): string {
    let descriptor: PropertyDescriptor | undefined;
    try {
      descriptor = namespaces.has(holder)
        ? { value: Reflect.get(holder, key) }
        : Reflect.getOwnPropertyDescriptor(holder, key);
    } catch (error) {
      if (!namespaces.has(holder) && !types.isModuleNamespaceObject(holder)) throw error;
      return this.spend('<uninitialized>');
    }
    const { get, set } = descriptor ?? {};
    if (get || set)
      return this.spend(get && set ? '[Getter/Setter]' : get ? '[Getter]' : '[Setter]');
    return this.print(descriptor?.value);
  }

  private layOut(head: string, parts: readonly string[], close: string): string {
    const line = `${head} ${parts.join(', ')} ${close}`;
    const room = (this.options.width ?? Infinity) - 2 * this.level;
    if (room === Infinity || (line.length <= room && !line.includes('\n'))) return line;
    const rows: string[] = [];
    const areShort =
      close === ']' &&
      !this.options.isForDiff &&
      parts.slice(0, -1).every((part) => part.length < 20);
    for (const part of parts) {
      const last = rows.at(-1);
      if (areShort && last && last.length + part.length < room - 4)
        rows[rows.length - 1] += `, ${part}`;
      else rows.push(part);
    }
    return `${head}\n  ${rows.join(',\n').replaceAll('\n', '\n  ')}\n${close}`;
  }
}
