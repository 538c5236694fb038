import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { Member } from '../../protocol/values';
import { errorText } from '../../runtime/errors/error-report';
import { GONE, watchValues } from '../../runtime/inspect/roots';
import { memberOf } from '../../runtime/inspect/tree';
import { runPurely } from '../../runtime/inspection';
import { realm } from '../../runtime/realm';
import { Refusal } from '../../runtime/refusal';
import { Steps } from '../../runtime/run/steps';
import type { Binding } from '../../runtime/scopes/binding';
import { queueReports } from '../../runtime/sites';
import type { Unit } from '../modules/unit';
import { mayRunGetter, scopesReachedFrom } from './lending';
import { unitToLookIn } from './units';

const WATCH_MS = 500;

/**
 * The first use of a live name, an import or a core module changes Gloss's own records, which V8
 * would refuse. So each is read now, and holds its value for the while. Gives those to take it from.
 */
function lendValues(root: Unit): Binding[] {
  return scopesReachedFrom(root)
    .flatMap(({ bindings }) => [...bindings.values()])
    .filter((binding) => {
      if (binding.isBound ? mayRunGetter(binding) : binding.name in realm.global) return false;
      try {
        const value = binding.current();
        if (binding.value !== undefined || value === undefined) return false;
        binding.value = value;
        return true;
      } catch {
        // It has no value, and the watch will say so if it needs one.
        return false;
      }
    });
}

export function moduleToLookIn(file: string): { unit: Unit; lend(): () => void } | undefined {
  const unit = unitToLookIn(file);
  function lend(): () => void {
    const lent = lendValues(unit!);
    return () => lent.forEach((binding) => (binding.value = undefined));
  }
  return unit && { unit, lend };
}

export function evaluateWatch(watch: string, chunk: IdentifiedChunk): Member {
  const found = moduleToLookIn(chunk.file);
  if (!found) throw new Refusal(GONE);
  const evaluate = new Steps(chunk, found.unit).asExpression();
  const takeBack = found.lend();
  // Probes that are only counting would write.
  queueReports();
  const result = runPurely(() => {
    try {
      return [evaluate()];
    } catch (error) {
      return [undefined, error];
    }
  }, WATCH_MS)?.value as unknown[] | undefined;
  takeBack();
  const key = `${chunk.file}\0${watch}`;
  watchValues.delete(key);
  if (!result) throw new Refusal('Not evaluated: it has a side effect, or takes too long.');
  if (result.length > 1) throw new Refusal(errorText(result[1]));
  watchValues.set(key, result[0]);
  return memberOf({ step: '', name: watch, kind: 'property', value: result[0] }, '');
}
