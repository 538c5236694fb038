// Answers the engine's questions about the inside of values.
import { cut } from '../../protocol/cut';
import { COPY_LENGTH } from '../../protocol/limits';
import { textTest } from '../../protocol/patterns';
import type {
  Matches,
  Member,
  Search,
  ValueOperations,
  ValuePath,
  ValueRequest,
} from '../../protocol/values';
import { errorText } from '../../runtime/errors/error-report';
import { definitionOf } from '../../runtime/inspect/definitions';
import { follow, GONE } from '../../runtime/inspect/roots';
import { search, searchableText } from '../../runtime/inspect/search';
import { typeOf } from '../../runtime/inspect/slots';
import { childrenOf, describe, memberOf, runGetter } from '../../runtime/inspect/tree';
import { Refusal } from '../../runtime/refusal';
import { hasChanged } from '../../runtime/run/results';
import { ownNames } from '../../runtime/scopes/names';
import { siteById } from '../../runtime/sites';
import { jsonOf } from '../../runtime/values/json';
import { literalText } from '../../runtime/values/literal';
import { wholeText } from '../../runtime/values/preview';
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
import { pictureOf, settled } from '../pictures/picture';
import { csvOf, rowsOf } from '../pictures/table';

const MAX_MATCHES = 200;

const valueAt = (path: ValuePath): unknown => follow(path).slot.value;

function describeIfThere(path: ValuePath): Member | undefined {
  try {
    const site = 'site' in path.root && !path.steps.length && siteById(path.root.site);
    return { ...describe(path), ...(site && hasChanged(site) && { hasChanged: true }) };
  } catch {
    // It is gone, or is an import that is only a type.
    return undefined;
  }
}

function searchIn({ path, text, by }: { path: ValuePath } & Search): Matches {
  const test = textTest(text);
  const matches = (name: string | number, value: unknown, isGetter: boolean): boolean => {
    if (!text) return true;
    if (by === 'type') return test(isGetter ? 'getter' : typeOf(value));
    if (by !== 'value' && typeof name === 'string' && test(name)) return true;
    const shown = by === 'name' || isGetter ? undefined : searchableText(value);
    return shown !== undefined && test(shown);
  };
  const found = follow(path);
  const { hits, stopped } = search(found.slot.value, matches, MAX_MATCHES);
  const described = hits.map(({ slots, label }) => {
    const parts = [found.access, ...slots.map(({ access }) => access)];
    const member = memberOf(slots.at(-1)!, parts.includes(undefined) ? undefined : parts.join(''));
    return { ...member, label, steps: [...path.steps, ...slots.map(({ step }) => step)] };
  });
  return { matches: described, stopped };
}

const operations: ValueOperations = {
  ...consoleOperations,
  commands: listCommands,
  points,
  emptyScope,
  copyScope,
  scope({ file }) {
    return ownNames(unitToLookIn(file)?.scope).flatMap((name) => {
      const member = describeIfThere({ root: { file, name }, steps: [] });
      return member ? [{ ...member, name }] : [];
    });
  },
  describe: ({ paths }) => paths.map(describeIfThere),
  children: ({ path }) => childrenOf(path),
  runGetter: ({ path }) => runGetter(path),
  watch: ({ watch, chunk }) => evaluateWatch(watch, chunk),
  search: searchIn,
  literal: ({ path, isPlain }) => literalText(valueAt(path), isPlain),

  text({ path, format }) {
    const site = 'site' in path.root && !path.steps.length ? siteById(path.root.site) : undefined;
    if (format === 'record') return site?.record ?? site?.text ?? refuse(GONE);
    if (format === 'text' && site?.kind === 'log') return site.text?.trimEnd() ?? '';
    const value = valueAt(path);
    if (format === 'json') return jsonOf(value);
    return typeof value === 'string' ? cut(value, COPY_LENGTH) : wholeText(value);
  },

  definition({ path }) {
    const value = valueAt(path);
    if (typeof value !== 'function')
      return refuse('Only a function or a class has a definition to go to.');
    return (
      definitionOf(value) ??
      refuse('That function is part of Node or of the language, and has no file to open.')
    );
  },

  deleteName({ file, name }) {
    if (liveUnitOf(file)) refuse('In a live file, a name goes when its declaration does.');
    const unit = unitToLookIn(file);
    unit?.scope.bindings.get(name)?.unbind();
    if (unit) dropLinks(unit, [name]);
    return null;
  },

  picture: ({ path, file }) => pictureOf(settled(valueAt(path)), file),
  rows: ({ path, ...query }) => rowsOf(settled(valueAt(path)), query),
  csv: ({ path, ...query }) => csvOf(settled(valueAt(path)), query),
  profile: takeProfile,
};

function refuse(message: string): never {
  throw new Refusal(message);
}

export function operate({
  operation,
  input,
}: ValueRequest): { output: unknown } | { refusal: string } {
  const perform = (): unknown => (operations[operation] as (input: unknown) => unknown)(input);
  const runsCode = operation === 'runGetter' || operation === 'picture';
  try {
    return { output: runsCode ? perform() : unobserved(perform) };
  } catch (error) {
    return { refusal: error instanceof Refusal ? error.message : errorText(error) };
  }
}
