// Which of the running applications a command means.
import { listDevRuns, whyNoTarget } from '../engine/attach/dev-runs';
import { compareForChoice, listEndpoints, type Endpoint } from '../engine/attach/endpoint-files';
import { isInside } from '../engine/processes/restriction';
import { realPathOf } from '../system/real-path';
import { harmless } from './annotate';

const NONE = 'Run one with gloss dev or gloss start, or have it call listen().';

export const isOfProject = (folder: string, { root }: { root: string }): boolean =>
  isInside(realPathOf(root), realPathOf(folder)) || isInside(realPathOf(folder), realPathOf(root));

function noneOpen(message: string, folder = process.cwd()): Error {
  const run = listDevRuns().find((each) => isOfProject(folder, each));
  if (!run) return new Error(`${message} ${NONE}`);
  return new Error(
    harmless(`gloss dev is running${run.url ? ` at ${run.url}` : ''}, but ${whyNoTarget(run)}.`),
  );
}

/** One application: its only endpoint, or its pages and their server side, the likeliest first. */
export function chooseEndpoints(wanted: string | undefined): Endpoint[] {
  const endpoints = listEndpoints();
  const named = endpoints.filter(({ pid, title, served }) =>
    [undefined, String(pid), title, served?.side].includes(wanted),
  );
  const here = named.filter(({ root }) => realPathOf(root) === realPathOf(process.cwd()));
  const found = named.length > 1 && here.length ? here : named;
  const runs = new Set(found.map(({ dev, pid }) => dev ?? pid));
  if (runs.size === 1 && found.filter(({ served }) => !served).length <= 1)
    return found.sort(compareForChoice);
  if (!endpoints.length) throw noneOpen('No application is open to Gloss.');
  const list = endpoints.map(({ pid, title, root }) => harmless(`  ${pid}  ${title}  in ${root}`));
  throw new Error(
    [
      `${found.length ? 'Several applications are open' : `No application is ${wanted}`}. Give one of these process ids:`,
      ...list,
    ].join('\n'),
  );
}

/** Those that were started in a folder, above it or below it. */
export function endpointsOfProject(folder = process.cwd()): Endpoint[] {
  const found = listEndpoints().filter((each) => isOfProject(folder, each));
  if (!found.length) throw noneOpen('No application of this project is open to Gloss.', folder);
  return found;
}
