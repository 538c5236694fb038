import type { Request } from '../../protocol/worker-messages';
import type { Channel } from '../../runtime/host';

export interface Answer {
  id: number;
  output: unknown;
}

/** Both directions of the talk with the engine. */
export interface Transport extends Channel {
  listen(onRequest: (request: Request) => void, onEnd: () => void): Listening;
}

/** Keeps the process alive, unless it is told not to. */
export interface Listening {
  ref(): unknown;
  unref(): unknown;
}
