import type { WorkerEvent } from '../../protocol/worker-messages';
import type { TargetInfo } from '../api/capabilities';
import type { HostOptions } from '../api/host-types';
import type { WorkerLink } from '../processes/worker-link';

/** A runtime that can be reached. Nothing of it is heard before `open`. */
export interface Connection {
  open(onEvent: (event: WorkerEvent) => void): WorkerLink;
  /** Set if it is restricted: the folders whose modules it may be given. */
  readable?: readonly string[];
  /** What to tell the user, once its Node's version is known. */
  remarkOn?(nodeVersion: string): string | undefined;
}

/** A place where code runs. Each holds the same runtime, behind a host of its own. */
export interface Target extends TargetInfo {
  /** It runs whether or not anything is evaluated, so the engine connects at once. */
  readonly isRunning: boolean;
  /** What to say when it takes no interrupt, if it cannot be restarted. */
  readonly whenStuck?: string;
  /** What to say when it has ended, if it is no process. */
  readonly endedText?: string;
  /** Has its dev server serve this text of a file, and update the modules that run. */
  replace?(file: string, text: string): void;
  /** Has its dev server serve code that can be recorded. Says whether it runs other code so far. */
  serveRecordable?(): boolean;
  /** Starts it, where that is Gloss's to do. Rejects with a SetupError. */
  connect(options: HostOptions): Promise<Connection>;
}
