// Tells which variable, or which member of which object, a path ends at.
import type { ValuePath } from '../../protocol/values';
import { follow } from '../inspect/roots';
import { holderOf } from '../inspect/slots';
import { types } from '../inspection';
import { isObject } from '../realm';
import type { CallIndex } from '../record/reading/call-index';
import { CallReader } from '../record/reading/call-reader';
import type { Subject } from '../record/reading/changes';
import { topLevelVariable, Variable } from '../record/reading/variables';
import { looking } from '../values/lens';

function variableAt(index: CallIndex, root: ValuePath['root']): Variable | undefined {
  if ('name' in root) return topLevelVariable(index, root.file, root.name);
  if (!('event' in root) || index.siteOf(root.event)?.name === undefined) return undefined;
  return new Variable(new CallReader(index, root.event), index.log.siteAt(root.event));
}

function find(index: CallIndex, { root, steps: all }: ValuePath): Subject {
  const steps = all.filter((step) => !/^(items|names) /.test(step));
  const { step, name, value } = follow({ root, steps }).slot;
  const holder = steps.length ? follow({ root, steps: steps.slice(0, -1) }).slot.value : undefined;
  if (!isObject(holder)) return { value, variable: variableAt(index, root) };
  const [kind, rest] = [step.split(' ')[0], step.slice(step.indexOf(' ') + 1)];
  if (kind === 'key') return { value, holder, key: rest, kind: 'property' };
  if (kind === 'private') return { value, holder, key: name, kind };
  const shown = holderOf(holder);
  if (kind === 'symbol')
    return {
      value,
      holder,
      key: Object.getOwnPropertySymbols(shown)[Number(rest)],
      kind: 'property',
    };
  if (kind !== 'item' || !types.isMap(shown)) return { value, variable: undefined };
  const [key, held] = [...Map.prototype.entries.call(shown)][Number(rest)]!;
  return { value: held, holder, key, kind: 'entry' };
}

export function subjectOf(index: CallIndex, path: ValuePath): Subject {
  try {
    return find(index, path);
  } finally {
    looking.through = undefined;
  }
}
