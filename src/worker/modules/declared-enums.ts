// A `const enum` that is only declared has no value, since tsc writes its members in. Gloss makes it one.
import { ask } from '../../runtime/channel';
import { inspection } from '../../runtime/inspection';
import { realm } from '../../runtime/realm';
import { ABSENT } from '../../runtime/scopes/binding';
import { evaluations } from '../packages/resolutions';

let known = { evaluation: -1, values: new Map<string, unknown>() };

/** For a name in a TypeScript file that would otherwise have no value. */
export function declaredEnum(file: string, name: string): unknown {
  const key = `${file}\0${name}`;
  if (inspection.isPure) return known.values.get(key) ?? ABSENT;
  if (known.evaluation !== evaluations.count)
    known = { evaluation: evaluations.count, values: new Map() };
  if (!known.values.has(key)) {
    const members = ask('declaredEnum', { file, name });
    known.values.set(key, members ? realm.parseJson(members) : ABSENT);
  }
  return known.values.get(key);
}
