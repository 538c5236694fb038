import type { Settings } from './public-types';

/** The worker cannot start. The message names the cause and the remedy. */
export class SetupError extends Error {
  override readonly name = 'SetupError';

  constructor(
    message: string,
    /** The setting that would mend it. */
    readonly setting: keyof Settings,
  ) {
    super(message);
  }
}
