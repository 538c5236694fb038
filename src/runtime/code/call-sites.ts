// Sorts V8's call sites by whose script they are in.
import { SIGIL } from '../../protocol/marks';
import type { Location, Place } from '../../protocol/places';
import type { RawFrame } from '../../protocol/worker-messages';
import { host } from '../host';
import { chunkOfScript } from './chunks';
import { HELPER_SCRIPT } from './globals';

export type CallSite = NodeJS.CallSite;

/** The functions that start and resume statements. What lies under them is not their doing. */
const FLOORS = ['resumeTask', 'runInInstance'];

export const isGlossScript = (script: string): boolean =>
  script === HELPER_SCRIPT || host.scripts.isOwn(script);

const isGloss = (site: CallSite): boolean => isGlossScript(site.getFileName() ?? '');

const isBuiltIn = (site: CallSite): boolean => !site.getFileName() && !site.isEval();

export const placeOf = (site: CallSite): Place | undefined =>
  chunkOfScript(site.getFileName())?.place(site.getPosition());

/** The sites without Gloss's own, nor the built-ins that Gloss called. */
export function programSites(sites: ArrayLike<CallSite>): CallSite[] {
  const kept: CallSite[] = [];
  const dropBuiltIns = (): void => {
    while (kept.length && isBuiltIn(kept.at(-1)!)) kept.pop();
  };
  let endsInGloss = false;
  for (let index = 0; index < sites.length; index++) {
    const site = sites[index]!;
    if (!isGloss(site)) {
      kept.push(site);
      endsInGloss &&= isBuiltIn(site);
      continue;
    }
    dropBuiltIns();
    endsInGloss = true;
    if (FLOORS.includes(site.getFunctionName() ?? '')) break;
  }
  // The stack's limit has cut off the frame that called these.
  if (endsInGloss) dropBuiltIns();
  return kept;
}

// V8 names an anonymous function after the compiled code around it.
const ADDED = new RegExp(
  `${SIGIL}${SIGIL}(?:(?:p\\d+|recorder)\\.)?\\w+\\.?|${SIGIL}([^.]+)\\.(?:value\\.${SIGIL}\\1\\.read|(?:strict|sloppy)\\.value)`,
  'g',
);

export const cleanName = (name: string): string => name.replace(ADDED, '$1');

/** `Type.method`, as a stack prints it. */
export function nameOf(site: CallSite): string | undefined {
  const text = cleanName(String(site));
  const name = text.endsWith(')') ? text.slice(0, text.indexOf(' (')) : '';
  return /^(async ?)?((Object\.)?<anonymous>)?$/.test(name) ? undefined : name;
}

export const { locate: locationIn } = host.scripts;

/** For a script that is no chunk. */
export const locationOf = (site: CallSite): Location | undefined =>
  locationIn(site.getFileName() ?? '', site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1);

/** The program's and its packages' frames. */
export function framesOf(sites: readonly CallSite[]): RawFrame[] {
  return sites.flatMap((site) => {
    const where = placeOf(site) ?? locationOf(site);
    const name = where && nameOf(site);
    return where ? [{ ...(name && { name }), ...where }] : [];
  });
}

/** The stack of the caller. It uses the `Error` of Gloss's realm, so the program's hook is not run. */
export function currentSites(limit: number): CallSite[] {
  const holder: { stack?: unknown } = {};
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.prepareStackTrace = (_, sites) => sites;
  Error.stackTraceLimit = limit;
  Error.captureStackTrace(holder, currentSites);
  const { stack } = holder;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return Array.isArray(stack) ? programSites(stack as CallSite[]) : [];
}

/** The innermost line of the program's own code that is running now. */
export function currentPlace(): Place | undefined {
  for (const site of currentSites(40)) {
    const place = placeOf(site);
    if (place) return place;
  }
  return undefined;
}
