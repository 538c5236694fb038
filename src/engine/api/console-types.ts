// What a console needs of a Repl. None of it is public API.
import type { Completion } from '../../protocol/console';
import type { ProjectCommand } from '../../protocol/values';
import type { Printing } from '../../protocol/worker-messages';
import type { Run } from './public-types';
import type { Source } from './source-types';

export type { Completion, Printing, ProjectCommand };

export interface ScopeInfo {
  name: string;
  /** What stands for it wherever a file is asked for. Only a `file` scope's is on the disk. */
  file: string;
  kind: 'named' | 'file' | 'point';
}

export interface Entered {
  /** Its scope's. */
  file: string;
  text: string;
  prints: Printing;
  isStrict: boolean;
}

export interface Prompting {
  /** Starts the worker, and gives the commands that the project's setup file has made. */
  commands(): Promise<ProjectCommand[]>;
  /** Leaves no note in the scope's file. The Run's `value` is the last statement's, in full. */
  enter(input: Entered): Promise<Run>;
  /** Whether more lines could make a whole of it. */
  isUnfinished(input: Pick<Entered, 'file' | 'text'>): Promise<boolean>;
  /** For the end of a console's input. `prefix` is the part of the word that is typed. */
  complete(file: string, text: string): Promise<{ prefix: string; completions: Completion[] }>;
  /** What an expression would give, on one line, if it is quick and has no side effect. Starts nothing. */
  preview(input: Omit<Entered, 'prints'>, length: number): Promise<string | undefined>;
  /** For a place in an editor. Starts nothing, and gives nothing for a local. */
  completeAt(source: Source, offset: number): Promise<Completion[]>;

  scopes(): Promise<ScopeInfo[]>;
  /** By its name or its file's path. Unless `mustExist`, a new name makes a new scope. */
  findScope(name: string, mustExist: boolean): Promise<ScopeInfo>;
  renameScope(from: string, to: string): Promise<void>;
  deleteScope(name: string): Promise<void>;
  emptyScope(file: string): Promise<void>;
  /** Copies these names, or all, and gives those that it copied. */
  copyScope(from: string, to: string, names: string[]): Promise<string[]>;
}
