// What the engine asks of a toolchain's process, which holds a project's own Vite or Next.
import type { Location } from './places';

export const TOOLCHAIN_PIPES = {
  /** Requests and their replies, one JSON text to a line. */
  messages: 3,
  /** Read by a second thread. A byte asks where the configuration is stuck; a line answers. */
  watchdog: 4,
} as const;

/** Where code is meant to run. A build for one side can differ from that for the other. */
export type Side = 'browser' | 'server';

export interface ToolchainOptions {
  tool: 'vite' | 'next';
  root: string;
  /** The file in which the tool is configured, if there is one. */
  configFile?: string;
  mode?: string;
}

export interface Started {
  version: string;
  /** `import.meta.env`, without `SSR`. */
  metaEnv: Record<string, unknown>;
  /** For each name or property path, the code that stands for it. */
  define: Record<string, string>;
  /** What the tool adds to `process.env`. */
  variables: Record<string, string>;
  /** A change to one of these needs a new start. */
  configFiles: string[];
}

export type ToolchainResolution =
  /** The toolchain builds it. */
  | { kind: 'module'; id: string }
  /** Node can load it, by the `specifier` that aliases lead to or as `file`. A bundler would take `bundled`, which serves if Node fails. */
  | { kind: 'package'; specifier: string; file: string; bundled?: string; unwrapsDefault: boolean };

export interface Built {
  code: string;
  /** As in `BuiltCode`. They lead to the text of the module's file, or nowhere. */
  mappings: string[];
  /** Other files that went into it. */
  inputs: string[];
  /** Files that the toolchain has read and will not read again. */
  configFiles: string[];
}

export interface ToolchainOperations {
  start(options: ToolchainOptions): Started;
  resolve(request: { specifier: string; importer: string; side: Side }): ToolchainResolution | null;
  /** `text` is that of the module's file. A plugin may load another, unless it `isEvaluated`. */
  build(request: { id: string; text?: string; side: Side; isEvaluated?: boolean }): Built;
}

export type ToolchainRequest = {
  [Name in keyof ToolchainOperations]: {
    id: number;
    operation: Name;
    input: Parameters<ToolchainOperations[Name]>[0];
  };
}[keyof ToolchainOperations];

export interface ToolchainProblem {
  message: string;
  location?: Location;
}

export type ToolchainReply = { id: number } & ({ output: unknown } | { problem: ToolchainProblem });
