// Puts a window's members among the globals, where libraries look for them, and takes them out again.
import vm from 'node:vm';
import { HELPER_SCRIPT, passingGlobals } from '../../runtime/code/globals';
import { adopt, realm } from '../../runtime/realm';
import type { DomWindow } from './window';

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
  'screen',
  'innerWidth',
  'innerHeight',
  'devicePixelRatio',
  'customElements',
  'getComputedStyle',
  'getSelection',
  'matchMedia',
  'scrollTo',
  'addEventListener',
  'removeEventListener',
  'dispatchEvent',
  'requestAnimationFrame',
  'cancelAnimationFrame',
];

/** Only the DOM's can read a form, and Node's `fetch` can send only Node's. */
const FORM_DATA = `return class FormData extends ofNode {
  constructor(...args) {
    super();
    if (args[0]) for (const [name, value] of new ofDom(...args)) this.append(name, value);
  }
  static [Symbol.hasInstance](value) { return value instanceof ofNode || value instanceof ofDom; }
}`;

function valueOf(window: DomWindow, name: string): unknown {
  const member: unknown = Reflect.get(window, name);
  if (name === 'FormData' && realm.global.FormData) {
    const make = vm.compileFunction(FORM_DATA, ['ofNode', 'ofDom'], { filename: HELPER_SCRIPT });
    return make(realm.global.FormData, member);
  }
  return typeof member === 'function' && /^[a-z]/.test(name) ? member.bind(window) : member;
}

/** Code tells by these whether it is in a browser. */
export const TESTED = ['window', 'document', 'localStorage'];

export class Exposure {
  isShown = false;
  /** What each global is in the state that does not hold now. */
  private readonly other = new Map<string, PropertyDescriptor | undefined>();

  constructor(window: DomWindow, onLook: () => void) {
    // Its other members, such as `name` and `length`, would hide a program's mistakes.
    const classes = Object.getOwnPropertyNames(window).filter((name) => /^[A-Z]/.test(name));
    for (const name of new Set([...classes, ...MEMBERS, ...REPLACED])) {
      if ((name in realm.global && !REPLACED.includes(name)) || !(name in window)) continue;
      let value = valueOf(window, name);
      const watched = {
        get: adopt(() => (onLook(), value)),
        set: adopt((given: unknown) => void (value = given)),
      };
      const descriptor = TESTED.includes(name) ? watched : { value, writable: true };
      this.other.set(name, { ...descriptor, configurable: true });
      passingGlobals.add(name);
    }
  }

  set(isShown: boolean): void {
    if (isShown === this.isShown) return;
    this.isShown = isShown;
    for (const [name, descriptor] of this.other) {
      this.other.set(name, Reflect.getOwnPropertyDescriptor(realm.global, name));
      if (descriptor) Reflect.defineProperty(realm.global, name, descriptor);
      else Reflect.deleteProperty(realm.global, name);
    }
  }
}
