// What a statement's text says that it may change. Only large data and effects make it worth asking.
import type { Access } from '../../protocol/code';
import { ask } from '../../runtime/channel';
import type { Statement, Turn } from './turn';

const ANYTHING: Access = {
  writesDeeply: ['*'],
  writes: ['*'],
  passes: ['*'],
  assigns: [],
  makes: [],
  makesCode: true,
  callsMakeCode: true,
};

const known = new WeakMap<Statement, Access>();

export const sourceOf = ({ steps, indices }: Statement): string =>
  indices.map((index) => steps.sourceOf(index)).join('\n;');

export function accessOf({ statement }: Turn): Access {
  if (!statement) return ANYTHING;
  if (!known.has(statement)) known.set(statement, ask('access', sourceOf(statement)) ?? ANYTHING);
  return known.get(statement)!;
}

/** Whether it only looked at the objects that it had. */
export function isPassive(turn: Turn): boolean {
  if (!turn.statement) return true;
  const { writes, passes } = accessOf(turn);
  return (
    !writes.length &&
    !passes.length &&
    ![...turn.named.values()].flat().some((each) => each.package)
  );
}
