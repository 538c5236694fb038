// Whether a value as written is a value as printed.
import type { Group, Written } from './notation';

/** What a pattern's match has besides its items, which nobody writes. */
const OF_A_MATCH = ['.index', '.input', '.groups', '.indices'];
const NO_PROTOTYPE = /^\[\w+: null prototype\]$/;

/** `1_000`, `0xff` and `1.50` as they print. What a number cannot hold exactly is left as it is. */
function asPrinted(written: string): string {
  const [, sign, digits, big] = /^([-+]?)([\d.].*?)(n?)$/.exec(written.replaceAll('_', '')) ?? [];
  if (!digits || /^0\d/.test(digits)) return written;
  const minus = sign === '-' ? sign : '';
  if (big) return /^(\d+|0x[\da-f]+)$/i.test(digits) ? `${minus}${BigInt(digits)}n` : written;
  const significant = digits
    .replace(/e[-+]?\d+$/i, '')
    .replace('.', '')
    .replace(/^0+|0+$/g, '');
  return significant.length > 17 && !/^0[xob]/i.test(digits) ? written : minus + Number(digits);
}

function isSameWords(wanted: string, got: string): boolean {
  if (wanted === '[Function]') return /^\[(\w*Function|class)\b[^\]]*\]$/.test(got);
  return wanted === got;
}

/** A size may be left out, and so may the class of an object that is all properties. */
function isSameLabel({ label }: Group, got: Group): boolean {
  if (label === got.label || label === got.label.replace(/\(\d+\)$/, '')) return true;
  if (label || got.kind === 'list' || got.items.length) return false;
  const isInstance = /^[\w$]+( \[.*\])?$/.test(got.label) && !got.label.endsWith('Error');
  return NO_PROTOTYPE.test(got.label) || (isInstance && got.properties.length > 0);
}

function hasEachOf(wanted: readonly Written[], got: readonly Written[]): boolean {
  const left = new Set(got);
  return wanted.every((item) => {
    for (const each of left) if (isSameValue(item, each)) return left.delete(each);
    return false;
  });
}

function hasSameItems(wanted: Group, got: Group): boolean {
  const missing = got.items.length - wanted.items.length;
  if (missing < 0 || (missing > 0 && !wanted.isOpen)) return false;
  return /^(Map|Set)\(/.test(got.label)
    ? hasEachOf(wanted.items, got.items)
    : wanted.items.every((item, at) => isSameValue(item, got.items[at]!));
}

function hasSameProperties(wanted: Group, got: Group): boolean {
  const left = new Map<string, Written[]>();
  for (const [key, value] of got.properties)
    if (!left.get(key)?.push(value)) left.set(key, [value]);
  const isMatch = got.kind === 'list' && left.has('.index') && left.has('.input');
  const hasAll = wanted.properties.every(([key, value]) => {
    const found = left.get(key)?.shift();
    return !!found && isSameValue(value, found);
  });
  const mayBeLeftOut = (key: string): boolean =>
    wanted.isOpen || (isMatch && OF_A_MATCH.includes(key));
  return hasAll && [...left].every(([key, values]) => !values.length || mayBeLeftOut(key));
}

export function isSameValue(wanted: Written, got: Written): boolean {
  switch (wanted.kind) {
    case 'string':
      return got.kind === 'string' && wanted.text === got.text;
    case 'primitive':
      return got.kind === 'primitive' && [wanted.text, asPrinted(wanted.text)].includes(got.text);
    case 'words':
      return got.kind === 'words' && isSameWords(wanted.text, got.text);
    case 'pair':
      return (
        got.kind === 'pair' &&
        isSameValue(wanted.first, got.first) &&
        isSameValue(wanted.second, got.second)
      );
    default:
      return (
        got.kind === wanted.kind &&
        isSameLabel(wanted, got) &&
        hasSameItems(wanted, got) &&
        hasSameProperties(wanted, got)
      );
  }
}
