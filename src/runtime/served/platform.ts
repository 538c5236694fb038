import type { Location } from '../../protocol/places';
import type { Linked } from '../../protocol/served';
import type { RunRequest } from '../../protocol/worker-messages';

/** What differs between a page and a dev server's own side, beyond the runtime's host. */
export interface Platform {
  /** A file can run as several modules at once, each with its own variables. */
  keepsCopies?: boolean;
  /** Nothing where the dev server cannot build a module on request, or the chunk needs none. */
  link(request: RunRequest): Promise<Linked | undefined>;
  /** Where these frames of an error's stack are in their sources. The engine knows those by the ends of their names. */
  locate(frames: readonly Location[], error: object): Promise<(Location | undefined)[]>;
}
