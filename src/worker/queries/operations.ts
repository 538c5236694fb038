// Answers the engine's questions about scopes, and about the inside of their values.
import type { ValueOperations, ValueRequest } from '../../protocol/values';
import { points } from '../application/published';
import { listCommands } from '../console/commands';
import { consoleOperations } from '../console/operations';
import { copyScope, emptyScope } from '../console/scopes';
import { takeProfile } from '../inspect/profile';
import { unitToLookIn } from '../inspect/units';
import { evaluateWatch } from '../inspect/watches';
import { liveUnitOf } from '../live/live-files';
import { unobserved } from '../live/observer';
import { dropLinks } from '../modules/links';
import { answerOf, describeScope, insideValues, refuse } from '../../runtime/queries/inside';

const operations: ValueOperations = {
  ...insideValues,
  ...consoleOperations,
  commands: listCommands,
  points,
  emptyScope,
  copyScope,
  scope: ({ file }) => describeScope(file, unitToLookIn(file)?.scope),
  watch: ({ watch, chunk }) => evaluateWatch(watch, chunk),
  deleteName({ file, name }) {
    if (liveUnitOf(file)) refuse('In a live file, a name goes when its declaration does.');
    const unit = unitToLookIn(file);
    unit?.scope.bindings.get(name)?.unbind();
    if (unit) dropLinks(unit, [name]);
    return null;
  },

  profile: takeProfile,
};

export function operate({
  operation,
  input,
}: ValueRequest): { output: unknown } | { refusal: string } {
  const perform = (): unknown => (operations[operation] as (input: unknown) => unknown)(input);
  const runsCode = operation === 'runGetter' || operation === 'picture';
  return answerOf(() => (runsCode ? perform() : unobserved(perform)));
}
