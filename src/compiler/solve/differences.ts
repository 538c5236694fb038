// Where two pieces of data differ.

export interface Difference {
  path: (string | number)[];
  old: unknown;
  wanted: unknown;
  /** Both are arrays, or both objects, but their members are not the same ones. */
  isOfShape: boolean;
}

export const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export function differences(
  old: unknown,
  wanted: unknown,
  path: Difference['path'] = [],
): Difference[] {
  if (!isContainer(old) || !isContainer(wanted) || Array.isArray(old) !== Array.isArray(wanted))
    return Object.is(old, wanted) || (old === 0 && wanted === 0)
      ? []
      : [{ path, old, wanted, isOfShape: false }];
  const keys = Object.keys(old);
  const isOfShape =
    keys.length !== Object.keys(wanted).length || !keys.every((key) => Object.hasOwn(wanted, key));
  return isOfShape
    ? [{ path, old, wanted, isOfShape }]
    : keys.flatMap((key) => differences(old[key], wanted[key], [...path, key]));
}

export const valueAt = (root: unknown, path: Difference['path']): unknown =>
  path.reduce((value, key) => (isContainer(value) ? value[key] : undefined), root);

/** How many members one has and the other lacks. */
export function shapeDistance(old: unknown, wanted: unknown): number {
  if (!isContainer(old) || !isContainer(wanted)) return Infinity;
  const lacking = (a: object, b: object): number =>
    Object.keys(a).filter((key) => !Object.hasOwn(b, key)).length;
  return lacking(old, wanted) + lacking(wanted, old);
}
