// Modules that a project's dev server builds and serves, to a page or to its own server side.
// Gloss only adds to their code, which asks a global for its instruments.
import type { Chunk, Dialect, Handlers, ProbeCode, Stop } from './code';
import type { SiteList } from './recording';
import type { Span } from './span';

/** In ASCII, as a page may take a bundle for another encoding. */
export const SERVED_GLOBAL = '__gloss_served';

/** Stands for every instrument where there is no runtime, as in a web worker. */
export const INERT =
  'new globalThis.Proxy({},{get:(_,k)=>/^(on|successors?)$/.test(k)?void 0:k=="logger"?(_,m)=>console[m]:(...a)=>k=="log"?a.slice(2):a[a.length-1]})';

const INERT_RECORDER =
  'new globalThis.Proxy({none:[],away:v=>v,first:v=>v,field:(...a)=>a[3],all:(...a)=>a.slice(4)},{get:(t,k)=>t[k]??(()=>0)})';
const INERT_VALUE = '((...a)=>a[2])';

/** Stands for what recorded code is given, in the order of its parameters. */
export const INERT_RECORDING = `${INERT_RECORDER},${INERT_VALUE}`;

const INSTRUMENT = /(?:º|\\u00ba){2}(module|[pf]\d+|recorder|base|v|q[\da-f]+)\b/gi;

function inertFor(name: string): string {
  if (name === 'recorder') return `(${INERT_RECORDER})`;
  return name === 'base' ? '0' : /^[vq]/.test(name) ? INERT_VALUE : INERT;
}

/** A function's text that runs anywhere, for one whose additions have no marks. */
export const withInertInstruments = (text: string): string =>
  text.replace(INSTRUMENT, (_, name: string) => inertFor(name));

/** Chunks of served modules are numbered from here, for all targets at once. */
export const FIRST_SERVED_CHUNK = 1_000_000_000;

/** A top-level statement whose functions pass their calls on once it has been evaluated again. */
export type Forwarded =
  | { name: string; kind: 'function' | 'class' }
  | { handlers: Handlers & { id: number }; end: number };

/** What a module tells the runtime of itself. */
export interface ServedTable {
  chunk: number;
  file: string;
  /** The same for all the modules that are made of one text of a file. */
  version: number;
  probes: ProbeCode[];
  forwarded: Forwarded[];
  /** Of its functions, if they can be recorded. */
  sites?: SiteList;
  /** Its code runs once for each instance of a component. */
  isInstance?: true;
}

/** A variable's reader, and its writer if it may be assigned to. */
export type Accessors = [read: () => unknown, write?: (value: unknown) => void];

export interface ServeRequest extends Pick<ServedTable, 'chunk' | 'file' | 'version'> {
  /** What is to be served. Unless it `isBuilt`, each of its offsets is the same in `source`. */
  code: string;
  source: string;
  dialect: Dialect;
  /** The project's tools have made JavaScript of it, with these mappings if they have moved anything. */
  isBuilt: boolean;
  mappings?: string;
  /** For a Svelte component: its script, and the offsets of the console calls in its markup. */
  component?: { script: Span; logs: number[] };
  /** What a page imports the runtime by. */
  runtime?: string;
  isRecordable?: boolean;
}

export interface ServedCode {
  code: string;
  /** From that to the code that was given. */
  mappings: string;
  /** The top-level names that can be read. */
  names: string[];
  stops: Stop[];
  forwarded: Forwarded[];
}

/** The module by which a dev server gives an evaluated chunk its imports. */
export interface Linked {
  /** Namespaces, by specifier. */
  imports: Record<string, Record<string, unknown>>;
  meta: object;
  /** The chunk itself, for a page whose policy forbids `eval`. */
  default: (...args: never[]) => unknown;
}

/** Whether a framework's hot reloading replaces what a file declares by this name: a component, or a hook. */
export const isComponentName = (name: string, source: string): boolean =>
  /^use[A-Z]/.test(name) || (/^[A-Z].*[a-z]/.test(name) && /<\/[\w>]|\/>/.test(source));

/** What an evaluated chunk imports. JSX outside a module requires its runtime. */
export const specifiersOf = ({ steps, code }: Chunk): string[] => [
  ...new Set([
    ...steps.flatMap((step) => step.import?.specifier ?? []),
    ...(code.match(/(?<=\(")[@\w./-]+\/jsx-runtime(?="\))/g) ?? []),
  ]),
];
