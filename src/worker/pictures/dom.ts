// `// @dom`: a window from the project's jsdom or happy-dom. Libraries look for it among the globals.
import { withoutOwner } from '../leftovers';
import type { Unit } from '../modules/unit';
import { loadForeign, resolve } from '../modules/loader';
import { valueOf } from '../modules/exports';
import { programError, realm } from '../realm';
import type { Task, Work } from '../task';
import { blame, missingPackages } from '../thrown';

interface DomWindow {
  document: {
    documentElement: {
      innerHTML: string;
      getAttributeNames(): string[];
      removeAttribute(name: string): void;
    };
  };
  localStorage?: { clear(): void };
  sessionStorage?: { clear(): void };
}

const ADDRESS = 'http://localhost/';
/** Node has these too, but a DOM's functions take only their own. */
const REPLACED = [
  'Event',
  'EventTarget',
  'CustomEvent',
  'navigator',
  'FormData',
  'localStorage',
  'sessionStorage',
];

const MEMBERS = [
  'window',
  'self',
  'document',
  'location',
  'history',
  'customElements',
  'getComputedStyle',
  'matchMedia',
  'addEventListener',
  'removeEventListener',
  'dispatchEvent',
  'requestAnimationFrame',
  'cancelAnimationFrame',
];

const MAKERS: Record<string, (exported: (name: string) => unknown) => DomWindow> = {
  jsdom(exported) {
    const JSDOM = exported('JSDOM') as new (html: string, options: object) => { window: DomWindow };
    return new JSDOM('<!doctype html>', { url: ADDRESS, pretendToBeVisual: true }).window;
  },
  'happy-dom': (exported) =>
    new (exported('Window') as new (options: object) => DomWindow)({ url: ADDRESS }),
};

let domWindow: DomWindow | undefined;
export const domNames = new Set<string>();

function expose(window: DomWindow): void {
  // Its other members, such as `name` and `length`, would hide a program's mistakes.
  const classes = Object.getOwnPropertyNames(window).filter((name) => /^[A-Z]/.test(name));
  for (const name of new Set([...classes, ...MEMBERS, ...REPLACED])) {
    if ((name in realm.global && !REPLACED.includes(name)) || !(name in window)) continue;
    const member: unknown = Reflect.get(window, name);
    const value =
      typeof member === 'function' && /^[a-z]/.test(name) ? member.bind(window) : member;
    Reflect.defineProperty(realm.global, name, { value, writable: true, configurable: true });
    domNames.add(name);
  }
}

export function* provideDom(unit: Unit, task: Task): Work<void> {
  if (domWindow) return;
  for (const [specifier, make] of Object.entries(MAKERS)) {
    const found = resolve(specifier, unit, 'import');
    if (found.kind !== 'package' || found.file === undefined) continue;
    const exporter = yield* loadForeign(
      unit,
      found,
      { specifier },
      { place: undefined, owner: undefined },
      task,
    );
    domWindow = withoutOwner(() => make((name) => valueOf(exporter.find(name)!)));
    return expose(domWindow);
  }
  const error = programError(
    realm.Error,
    '// @dom needs jsdom or happy-dom, and neither is installed.',
    provideDom,
  );
  missingPackages.set(error, 'jsdom');
  throw blame(error, { file: unit.file, line: 1, column: 1 });
}

/** Libraries hold on to the document, so it is emptied rather than replaced. */
export function emptyDom(): void {
  if (!domWindow) return;
  const root = domWindow.document.documentElement;
  root.innerHTML = '<head></head><body></body>';
  for (const name of root.getAttributeNames()) root.removeAttribute(name);
  domWindow.localStorage?.clear();
  domWindow.sessionStorage?.clear();
}
