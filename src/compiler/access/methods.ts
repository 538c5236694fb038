// What the built-in methods do to their receivers, by name.

export type MethodKind =
  /** Gives a primitive. */
  | 'reads'
  /** Gives one of the receiver's members. */
  | 'picks'
  /** Gives a new object, which may hold anything that the call had. */
  | 'copies'
  | 'reduces'
  /** Changes its receiver, and gives that or one of its members. */
  | 'changes'
  /** Built in, and may do anything. */
  | 'dangerous';

const KINDS: [MethodKind, RegExp][] = [
  ['picks', /^(at|find|findLast|get)$/],
  ['reduces', /^reduce(Right)?$/],
  [
    'copies',
    /^(map|filter|slice|concat|flat|flatMap|to(Sorted|Reversed|Spliced|Array)|with|entries|keys|values|split|match|matchAll|from|of|fromEntries|groupBy|parse|union|intersection|difference|symmetricDifference|getOwnPropertyNames)$/,
  ],
  [
    'changes',
    /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear|test|exec|set(?!PrototypeOf)[A-Z]\w*|getOrInsert\w*)$/,
  ],
  [
    'reads',
    /^(forEach|some|every|find(Last)?Index|includes|(lastI|i)ndexOf|join|has|hasOwn|hasOwnProperty|is|is[A-Z]\w+|to[A-Z]\w+|get(UTC)?(Time|FullYear|Month|Date|Day|Hours|Minutes|Seconds|Milliseconds)|stringify|log|info|warn|error|debug|table|dir|time|timeEnd|now|trim\w*|pad(Start|End)|(starts|ends)With|charAt|charCodeAt|codePointAt|substr(ing)?|replace(All)?|repeat|search|normalize|localeCompare|format)$/,
  ],
];

const typedArray = Object.getPrototypeOf(Uint8Array) as { prototype: object };
const iterator = Object.getPrototypeOf([].values()) as object;
const BUILT_IN = new Set(
  [Object, Array, Function, Promise, Map, Set, RegExp, Buffer, ArrayBuffer, DataView, typedArray]
    .flatMap((each): object[] => [each, each.prototype as object])
    .concat(iterator, Object.getPrototypeOf(iterator) as object, {
      return: 0,
      throw: 0,
      take: 0,
      drop: 0,
    })
    .flatMap((each) => Object.getOwnPropertyNames(each)),
);

/** Nothing for a name that is no built-in's: that method is the program's own, or is missing. */
export function kindOfMethod(name: string): MethodKind | undefined {
  if (name in Math && !(name in Object.prototype)) return 'reads';
  return (
    KINDS.find(([, names]) => names.test(name))?.[0] ??
    (BUILT_IN.has(name) ? 'dangerous' : undefined)
  );
}
