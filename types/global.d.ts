/** The one global that Gloss adds to a program. */
declare namespace gloss {
  /** Lasts from run to run, in live mode too, until the worker restarts. */
  const storage: Map<unknown, unknown>;

  /**
   * Runs `hook` before the worker ends: on restart, on close, and on SIGTERM and SIGINT. Hooks run
   * in the order of their names, each awaited, and a second hook of one name replaces the first.
   */
  function onShutdown(name: string, hook: () => unknown): void;
}
