// Where a function was written, and `gloss.src`.
import { withoutMarks } from '../../protocol/marks';
import type { Location, Place } from '../../protocol/places';
import { ask } from '../channel';
import { locationIn } from '../code/call-sites';
import { chunkOfScript } from '../code/chunks';
import { compiledText, originalOf } from '../function-text';
import { functionPosition, internalSlots } from '../inspection';
import { isObject, programError, realm } from '../realm';
import { withoutProxies } from '../values/members';

/** The function behind proxies, `bind` and Gloss's own wrappers. */
function underlying(value: object): object {
  for (let current = value; ;) {
    const target = originalOf(withoutProxies(current) ?? current);
    const [bound] = internalSlots(target, ['[[TargetFunction]]']) ?? [];
    if (!isObject(bound)) return target;
    current = bound;
  }
}

/** Nothing for a function of Node's or of the language's. */
export function definitionOf(value: object): Place | Location | undefined {
  const position = functionPosition(underlying(value));
  if (!position) return undefined;
  const { script, line, column } = position;
  const place = chunkOfScript(script)?.placeAt(line, column);
  return place ? { ...place, isFunction: true } : locationIn(script, line, column);
}

export function src(value: unknown): string {
  if (typeof value !== 'function')
    throw programError(realm.TypeError, 'gloss.src needs a function or a class.', src);
  const where = definitionOf(value);
  return (where && ask('source', where)) ?? withoutMarks(compiledText(underlying(value)));
}
