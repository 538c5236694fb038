import type { Member } from '../../protocol/values';
import type { IdentifiedChunk } from '../../protocol/worker-messages';
import { reportError } from '../error-report';
import { Steps } from '../steps';
import { runPurely } from '../values/inspector';
import { Refusal } from './refusal';
import { GONE, unitToLookIn, watchValues } from './roots';
import { memberOf } from './tree';

const WATCH_MS = 500;

export function evaluateWatch(watch: string, chunk: IdentifiedChunk): Member {
  const unit = unitToLookIn(chunk.file);
  if (!unit) throw new Refusal(GONE);
  // Live mode's names are revealed by their first use, which would count as a side effect.
  for (const binding of unit.scope.bindings.values()) void binding.isBound;
  const evaluate = new Steps(chunk, unit).asExpression();
  const result = runPurely(() => {
    try {
      return [evaluate()];
    } catch (error) {
      return [undefined, error];
    }
  }, WATCH_MS)?.value as unknown[] | undefined;
  const key = `${chunk.file}\0${watch}`;
  watchValues.delete(key);
  if (!result) throw new Refusal('Not evaluated: it has a side effect, or takes too long.');
  if (result.length > 1) throw new Refusal(reportError(result[1]).text);
  watchValues.set(key, result[0]);
  return memberOf({ step: '', name: watch, kind: 'property', value: result[0] }, '');
}
