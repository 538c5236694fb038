/** Runs an action at once when all has been quiet, and otherwise at most once per interval. */
export class Throttle {
  #isDue = false;
  #immediate: NodeJS.Immediate | undefined;
  #rest: NodeJS.Timeout | undefined;

  constructor(
    private readonly action: () => void,
    public interval: number,
  ) {}

  request(): void {
    this.#isDue = true;
    // Waiting for the end of the turn makes one batch of all that a single message brought.
    if (!this.#rest) this.#immediate ??= setImmediate(() => this.flush());
  }

  /** Ends the rest, so that the request that waits, or else the next one, is served at once. */
  wake(): void {
    this.#cancelTimers();
    if (this.#isDue) this.request();
  }

  /** Holds requests back for this long, or until `flush`. */
  rest(time: number): void {
    this.#cancelTimers();
    this.#rest = setTimeout(() => this.wake(), time);
  }

  /** Serves a waiting request now. */
  flush(): void {
    if (!this.#isDue) return;
    this.#isDue = false;
    this.rest(this.interval);
    this.action();
  }

  dispose(): void {
    this.#isDue = false;
    this.#cancelTimers();
  }

  #cancelTimers(): void {
    clearImmediate(this.#immediate);
    clearTimeout(this.#rest);
    this.#immediate = this.#rest = undefined;
  }
}
