// Makes a window from the project's jsdom or happy-dom, or else from the happy-dom that Gloss ships.
import { DETAIL_LENGTH } from '../../protocol/limits';
import { adopt, realm } from '../../runtime/realm';
import { markupText } from '../../runtime/values/markup-text';
import { requirePackage, SHIPPED_DOM } from '../packages/packages';
import { resolve } from '../packages/resolutions';
import { withoutOwner } from '../resources/leftovers';
import { watchCustomElements } from '../resources/registrations';

interface Storage {
  length: number;
  key(index: number): string;
  getItem(key: string): string;
  clear(): void;
}

export interface DomWindow {
  document: {
    documentElement: {
      innerHTML: string;
      outerHTML: string;
      getAttributeNames(): string[];
      removeAttribute(name: string): void;
    };
  };
  Node: { prototype: object };
  customElements: object;
  localStorage: Storage;
  sessionStorage: Storage;
}

interface Library {
  JSDOM?: new (html: string, options: object) => { window: DomWindow };
  Window?: new (options: object) => DomWindow;
}

const ADDRESS = 'http://localhost/';

function open({ JSDOM, Window }: Library): DomWindow {
  if (JSDOM) return new JSDOM('<!doctype html>', { url: ADDRESS, pretendToBeVisual: true }).window;
  // As jsdom does, it fetches nothing for an element that is merely added.
  const settings = {
    disableCSSFileLoading: true,
    disableJavaScriptFileLoading: true,
    handleDisabledFileLoadingAsSuccess: true,
    navigation: { disableChildFrameNavigation: true },
  };
  return new Window!({ url: ADDRESS, console: realm.global.console, settings });
}

function load(file: string): DomWindow {
  return withoutOwner(() => {
    for (const name of ['jsdom', 'happy-dom']) {
      const found = resolve(name, { file }, 'require');
      if (found.kind !== 'package' || found.file === undefined) continue;
      try {
        return open(requirePackage(name, file, found) as Library);
      } catch {
        // Its version needs a newer Node.
      }
    }
    return open(require(SHIPPED_DOM) as Library);
  });
}

export function makeWindow(file: string): DomWindow {
  const window = load(file);
  watchCustomElements(window.customElements);
  // A logged element reads as it does in a browser.
  const { inspect } = {
    inspect(this: object): unknown {
      return markupText(this, DETAIL_LENGTH) ?? this;
    },
  };
  const descriptor = { value: adopt(inspect), writable: true, configurable: true };
  Reflect.defineProperty(
    window.Node.prototype,
    Symbol.for('nodejs.util.inspect.custom'),
    descriptor,
  );
  return window;
}

/** Libraries hold on to the document, so it is emptied rather than replaced. */
export function emptyWindow(window: DomWindow, body: string): void {
  const root = window.document.documentElement;
  root.innerHTML = `<head></head><body>${body}</body>`;
  for (const name of root.getAttributeNames()) root.removeAttribute(name);
  window.localStorage.clear();
  window.sessionStorage.clear();
}

/** All that `emptyWindow` takes away. */
export function contentsOf({ document, localStorage, sessionStorage }: DomWindow): string {
  const entries = (storage: Storage): string[][] =>
    Array.from({ length: storage.length }, (_, at) => [
      storage.key(at),
      storage.getItem(storage.key(at)),
    ]);
  return JSON.stringify([
    document.documentElement.outerHTML,
    entries(localStorage),
    entries(sessionStorage),
  ]);
}
