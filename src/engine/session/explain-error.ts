// Adds to an error what the project around it can tell of its cause. Its message stays Node's.
import { NEEDS_DOM } from '../../protocol/dom-names';
import type { RawError } from '../../protocol/worker-messages';
import type { BuildContext } from '../building/context';
import { locationOf, type Placements } from '../documents/placements';
import type { ExplainedError } from '../margin/error-notes';
import { refusalOfGlobal } from '../toolchains/platforms';
import { codeBehind, describeVariable, findMissingVariable } from './variables';

function ofMissingName(
  name: string,
  { toolchains }: Pick<BuildContext, 'documents' | 'toolchains'>,
): string | undefined {
  const { project, side } = toolchains.current;
  if (side === 'browser' && /^((Shared)?Worker|indexedDB|AudioContext)$/.test(name))
    return 'This code needs a real browser: the DOM here is an emulation.';
  if (NEEDS_DOM.test(name) && !toolchains.isOff && project?.tool !== 'react-native')
    return 'This file is taken for server code, which has no DOM. // @dom at its top gives it one.';
  return (
    refusalOfGlobal(name) ??
    (project?.tool === 'vite' ? toolchains.of(project).failure?.message : undefined)
  );
}

const allSaid = ({ text, cause, members = [] }: RawError): string =>
  [text, ...[cause ?? [], members].flat().map(allSaid)].join('\n');

export function explainError(
  error: RawError,
  file: string | undefined,
  context: Pick<BuildContext, 'documents' | 'toolchains'>,
  placements: Placements,
): ExplainedError {
  const name = error.name === 'ReferenceError' && /^(\S+) is not defined$/.exec(error.message)?.[1];
  if (name) {
    const reason = ofMissingName(name, context);
    return reason ? { ...error, text: `${error.text} — ${reason}` } : error;
  }
  if (file === undefined || (error.name === 'SyntaxError' && !error.frames.length)) return error;
  const places = [error.thrownAt, ...error.frames].filter((each) => !!each && 'chunk' in each);
  const spots = places.slice(0, 4).flatMap((place) => placements.spotOf(place) ?? []);
  const code = (): string =>
    spots.map((spot) => codeBehind(spot.document.now.text, locationOf(spot).line)).join('\n');
  const root = context.documents.realRoot;
  const missingVariable = findMissingVariable(
    {
      file,
      root,
      said: allSaid(error),
      code,
      files: () => spots.map(({ document }) => document.now.text).join('\n'),
    },
    error.variables ?? [],
  );
  if (!missingVariable) return error;
  return {
    ...error,
    missingVariable,
    text: `${error.text} — ${describeVariable(missingVariable)}`,
  };
}
