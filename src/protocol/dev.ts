// `gloss dev`: what it puts in its command's environment, and its talk with that command's dev server.
import type { Linked } from './served';
import type { Request, RunRequest } from './worker-messages';

export const DEV_VARIABLE = 'GLOSS_DEV';
/** Names the symbol under which `process` has what the patched tools call. */
export const DEV_KEY = 'gloss.dev';
/** The path of the loader for webpack and rspack. */
export const LOADER_VARIABLE = 'GLOSS_LOADER';

export interface DevRun {
  /** The process of `gloss dev`, which outlasts its application's restarts. */
  pid: number;
  root: string;
  /** What it has added to NODE_OPTIONS. */
  option: string;
  /** Where it listens for the command's processes, which are trusted. Absent if it cannot. */
  hub?: { socket: string; token: string; pageToken: string };
}

/** The name of Gloss's messages on Vite's own socket. */
export const HOT_EVENT = 'gloss';
export const MAX_PAGE_MESSAGE = 4 * 2 ** 20;

/** A page's first message. Its token lets it be a target, and nothing else. */
export interface PageGreeting {
  token: string;
  url: string;
}

export interface ModuleToServe {
  file: string;
  code: string;
  /** Where the project's tools have built it: the mappings to its source, and the source that they had. */
  built?: { mappings?: string; source?: string };
  /** For a page: what it imports the runtime by. With a `context`, the hub chooses that. */
  runtime?: string;
  /** A bundler's root, below which it has to find the runtime. */
  context?: string;
}

export interface ServedModule {
  code?: string;
  mappings?: string;
  /** What that code was made of, where it is an editor's text. */
  unsaved?: string;
  /** Files in and out of the project that change whenever the module must be built again. */
  stamps?: { inside: string; outside: string };
}

/** One JSON message a line, after a first that holds the token. `target` numbers the runtimes of one process. */
export type ToolMessage =
  | { type: 'module'; id: number; module: ModuleToServe }
  | { type: 'status'; tool?: string; url?: string; problem?: string; isCertain?: true }
  | { type: 'open'; target: number; side: 'page' | 'server' }
  | { type: 'text'; target: number; text: string }
  | { type: 'close'; target: number };

export type HubMessage =
  | { type: 'module'; id: number; module: ServedModule }
  | { type: 'request'; target: number; request: Request }
  | { type: 'close'; target: number }
  /** Every module is to be asked about again, when it is next needed. */
  | { type: 'rebuild' }
  /** This is to be served in the place of the saved file, until that changes. */
  | { type: 'replace'; file: string; text: string };

/** What the runtime on a dev server's own side is given. */
export interface ServerWiring {
  write(text: string): void;
  /** Vite builds a chunk's imports, and maps the stacks of the modules that it has loaded. */
  link(request: RunRequest): Promise<Linked | undefined>;
  mappedStackOf(error: object): string | undefined;
}

export interface ServedRuntime {
  serve(request: Request): void;
  /** Takes an error that nothing has caught, or that only a framework has. */
  fail(thrown: unknown): void;
}
