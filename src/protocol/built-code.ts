// Statements are built in the company of their whole file, as plugins and frameworks need that. The
// engine writes these calls among them, which survive any build and show what became of each.
import { SIGIL } from './marks';
import type { Span } from './span';

export type Framework = 'vue' | 'svelte';

/** `REGION(n)`: what follows is the nth statement to run, or else one of the two below. */
export const REGION = `${SIGIL}${SIGIL}`;
/** Statements that are there only for the others' sake. */
export const CONTEXT = -1;
/** The script has ended. What follows is the toolchain's. */
export const EPILOGUE = -2;

/** `VIEW('a', () => a)` shows how a framework has the name read, such as `$.get(a)`. */
export const VIEW = `${SIGIL}${SIGIL}view`;
/** Stands for `await` in a component, whose framework would rewrite or refuse that. */
export const AWAIT = '~~~~~';
/** `ENTER(framework, modules, describe)` gives a scope the instance that its statements run in. */
export const ENTER = `${SIGIL}${SIGIL}enter`;

/** The query of a module that a toolchain builds of a file that is no script of the workspace's. */
export const builtCopy = (side = '', query = ''): string => `${SIGIL}${side}?${query}`;

export const isBuiltCopy = (query: string): boolean => query.startsWith(SIGIL);

/** The binding that holds what a framework made of a name, or a name that a build added. */
export const hiddenName = (name: string, tag = ''): string => `${name}${SIGIL}${tag}`;

export const isHiddenName = (name: string): boolean => name.includes(SIGIL);

export const shownName = (name: string): string =>
  isHiddenName(name) ? name.slice(0, name.indexOf(SIGIL)) : name;

/** What a component's script is given. Its worker provides these, under hidden names. */
export const INSTANCE_NAMES = ['__props', '__emit', '__expose', '$$props'];

export interface Regions {
  /** The statements to run, where they stand in the text that was built. */
  running: (Span & { declares: string[] })[];
  /** Every name that this text declares. */
  declared: string[];
  /** All of a module runs, and so does what the toolchain put after it. */
  runsEpilogue: boolean;
  /** `plugins` are packages that an application would have installed for its components. */
  component?: { framework: Framework; plugins: string[] };
}

/** What a project's toolchain made of a text. */
export interface BuiltCode {
  code: string;
  /** Source map mappings from the code to the text, one for each step, the last step first. */
  mappings: string[];
  define: Record<string, string>;
  regions?: Regions;
}
