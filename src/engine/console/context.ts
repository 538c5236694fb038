import type { Printing, ScopeInfo } from '../api/console-types';
import type { HostedRepl } from '../api/host-types';
import type { Run } from '../api/public-types';
import type { History } from './history';
import type { Lines, Streams } from './lines';

export interface ConsoleHost extends Streams {
  /** The workspace, whose history it has, and against which paths are taken. */
  root: string;
  env: NodeJS.ProcessEnv;
  isTerminal: boolean;
  hasColours: boolean;
  /** The terminal takes no escape sequences. */
  isDumb?: boolean;
  /** Adds code to the end of a file. */
  append(file: string, code: string): Promise<void>;
  /** A program has asked for a line. */
  onQuestion?(): void;
}

/** A console, as its commands use it. */
export interface CommandContext {
  readonly repl: HostedRepl;
  readonly host: ConsoleHost;
  readonly lines: Lines;
  readonly history: History | undefined;
  readonly settings: Pick<Printing, 'depth' | 'showsHidden'>;
  readonly inputs: string[];
  readonly standingActions: Map<string, () => void>;
  scope: ScopeInfo;
  transcript: string | undefined;
  hasExited: boolean;
  say(text: string): void;
  tell(text: string): void;
  complain(message: string): void;
  track(running: Promise<Run>): Promise<Run>;
  evaluate(text: string, form?: Printing['form'], typed?: string): Promise<Run>;
  submit(text: string): Promise<void>;
}
