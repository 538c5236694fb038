// Puts the polyfills and the size limits in the place of built-ins, while an input is only looked at.
import { runPurely } from '../../runtime/inspection';
import { realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { POLYFILLS } from './polyfills';
import { SIZE_LIMITS } from './size-limits';

type Found = { value: unknown } | undefined;

const strings = realm.global.String.prototype;

const BUILT_INS = [strings, realm.Array, realm.Object].flatMap((holder) =>
  Object.keys({ ...POLYFILLS, ...SIZE_LIMITS })
    .filter((name) => Object.hasOwn(holder, name))
    .map((name) => ({ holder, name, builtIn: dataOf(holder, name) as () => unknown })),
);

function withProxy(entry: (typeof BUILT_INS)[number]): (typeof entry & { proxy: object })[] {
  const { holder, name, builtIn } = entry;
  const sample = (): unknown => Reflect.apply(builtIn, holder === strings ? 'a' : holder, [[]]);
  const polyfill = runPurely(sample) ? undefined : POLYFILLS[name];
  const limit = SIZE_LIMITS[name];
  const proxy = new Proxy(builtIn, {
    apply: (_, receiver, args: unknown[]) =>
      limit?.(receiver, ...args) ??
      polyfill?.(receiver, ...args) ??
      Reflect.apply(builtIn, receiver, args),
  });
  return polyfill || limit ? [{ ...entry, proxy }] : [];
}

let standIns: ReturnType<typeof withProxy> | undefined;

/** A built-in that the program has replaced stays the program's. */
export function withStandIns(evaluate: () => Found): Found {
  const placed = (standIns ??= BUILT_INS.flatMap(withProxy)).filter(
    ({ holder, name, builtIn, proxy }) =>
      dataOf(holder, name) === builtIn && Reflect.set(holder, name, proxy),
  );
  try {
    const found = evaluate();
    const meant = placed.find(({ proxy }) => proxy === found?.value);
    return meant ? { value: meant.builtIn } : found;
  } finally {
    for (const { holder, name, builtIn } of placed) Reflect.set(holder, name, builtIn);
  }
}
