// Gives `error.stack` the lines of the source, and keeps each error's frames for its note.
import type { Location, Place } from '../../protocol/places';
import { ask } from '../channel';
import { cleanName, locationOf, placeOf, programSites, type CallSite } from '../code/call-sites';
import { mendMessage } from '../code/messages';
import { adopt, isObject, realm } from '../realm';
import { mendAssertion } from './assertions';

type Hook = (error: Error, sites: CallSite[]) => unknown;

const sitesOfErrors = new WeakMap<object, CallSite[]>();
const locations = new Map<string, Location>();
const { toString: headerOf } = realm.Error.prototype;

/** The files may have been edited. */
export const forgetLocations = (): void => locations.clear();

const keyOf = ({ chunk, offset }: Place): string => `${chunk}:${offset}`;

function locateAll(sites: readonly CallSite[]): (Location | undefined)[] {
  const places = sites.map(placeOf);
  const unknown = places
    .filter((place) => place !== undefined)
    .filter((p) => !locations.has(keyOf(p)));
  if (unknown.length) {
    ask('locate', unknown).forEach((found, index) => locations.set(keyOf(unknown[index]!), found));
  }
  return places.map((place, index) =>
    place ? locations.get(keyOf(place)) : locationOf(sites[index]!),
  );
}

function lineOf(site: CallSite, location: Location | undefined): string {
  const text = cleanName(String(site));
  const script = site.getFileName();
  if (!location || !script) return text.replace(/\(gloss:chunk:[\d:]+\)/, '(<anonymous>)');
  const file =
    script.startsWith('file:') && location.line === site.getLineNumber() ? script : location.file;
  const raw = `${script}:${site.getLineNumber()}:${site.getColumnNumber()}`;
  return text.replace(raw, () => `${file}:${location.line}:${location.column}`);
}

/** A call site for the program's own hook. Libraries list the methods of its prototype. */
function relocated(site: CallSite, location: Location | undefined): CallSite {
  if (!location || !placeOf(site)) return site;
  const methods: Record<string, unknown> = {};
  for (const key of Object.getOwnPropertyNames(Object.getPrototypeOf(site))) {
    methods[key] = (): unknown => Reflect.apply(Reflect.get(site, key) as () => unknown, site, []);
  }
  const name = site.getFunctionName();
  return Object.create(
    Object.assign(methods, {
      getFileName: () => location.file,
      getScriptNameOrSourceURL: () => location.file,
      getLineNumber: () => location.line,
      getColumnNumber: () => location.column,
      getFunctionName: () => (name && cleanName(name)) || null,
      toString: () => lineOf(site, location),
    }),
  ) as CallSite;
}

function isNodeError(error: object): boolean {
  for (let object: object | null = error; object; object = Reflect.getPrototypeOf(object)) {
    const symbols = Object.getOwnPropertySymbols(object);
    if (symbols.some(({ description }) => description === 'kIsNodeError')) return true;
  }
  return false;
}

function format(error: Error, sites: readonly CallSite[]): string {
  const header = isNodeError(error)
    ? `${error.name} [${(error as { code?: string }).code}]: ${error.message}`
    : (Reflect.apply(headerOf, error, []) as string);
  const found = locateAll(sites);
  return [header, ...sites.map((site, index) => lineOf(site, found[index]))].join('\n    at ');
}

const RECENT_STACKS = 16;
/** Many an error class takes its `stack` from another error, and so has only the text. */
const sitesOfTexts = new Map<unknown, CallSite[]>();

function remembered(text: string, sites: CallSite[]): string {
  sitesOfTexts.set(text, sites);
  if (sitesOfTexts.size > RECENT_STACKS) sitesOfTexts.delete(sitesOfTexts.keys().next().value);
  return text;
}

/** Each hook of the program's, and the one that V8 is given in its stead. */
const wrappers = new WeakMap<Hook, Hook>();

function wrap(hook: Hook | undefined): Hook {
  const wrapper = adopt(function prepareStackTrace(error: Error, all: CallSite[]): unknown {
    // A hook that calls the one before it passes sites that have been through here.
    const isFirstHand = !adopted.has(all);
    const sites = isFirstHand ? programSites(all) : Array.from(all);
    if (isFirstHand) {
      sitesOfErrors.set(error, sites);
      mendAssertion(error);
      mendMessage(error);
    }
    if (!hook) return remembered(format(error, sites), sites);
    const found = isFirstHand ? locateAll(sites) : [];
    const given = adopt(sites.map((site, index) => relocated(site, found[index])));
    adopted.add(given);
    return Reflect.apply(hook, realm.Error, [error, given]);
  });
  wrappers.set(wrapper, wrapper);
  if (hook) wrappers.set(hook, wrapper);
  return wrapper;
}

const adopted = new WeakSet<object>();

/** With `keepsHook`, a hook that the program has already set goes on formatting its stacks. */
export function mapStackTraces(keepsHook: boolean): void {
  const standard = wrap(undefined);
  const { prepareStackTrace: earlier } = realm.Error as { prepareStackTrace?: Hook };
  let active = keepsHook && earlier ? wrap(earlier) : standard;
  Object.defineProperty(realm.Error, 'prepareStackTrace', {
    configurable: true,
    get: () => active,
    set(this: object, hook: unknown) {
      // A subclass of Error inherits this setter, but means a property of its own.
      if (this !== realm.Error) {
        const own = { value: hook, writable: true, configurable: true, enumerable: true };
        Reflect.defineProperty(this, 'prepareStackTrace', own);
      } else if (typeof hook !== 'function') active = standard;
      else active = wrappers.get(hook as Hook) ?? wrap(hook as Hook);
    },
  });
}

/** V8 formats a stack when it is first read, and only then hands over its sites. */
export function sitesOf(error: unknown): CallSite[] {
  if (!isObject(error)) return [];
  let text: unknown;
  try {
    if (!sitesOfErrors.has(error)) text = Reflect.get(error, 'stack');
  } catch {
    // The program's hook or getter threw.
  }
  return sitesOfErrors.get(error) ?? sitesOfTexts.get(text) ?? [];
}
