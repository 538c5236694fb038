/** A short wait that can be renewed, though never beyond `longest` from its start. */
export class Hold {
  #timer: NodeJS.Timeout | undefined;
  #since = 0;

  constructor(
    private readonly onRelease: () => void,
    private readonly longest: number,
  ) {}

  get isOn(): boolean {
    return this.#timer !== undefined;
  }

  keep(duration: number): void {
    const now = performance.now();
    if (!this.isOn) this.#since = now;
    clearTimeout(this.#timer);
    const left = Math.max(this.#since + this.longest - now, 0);
    this.#timer = setTimeout(() => this.release(), Math.min(duration, left));
  }

  release(): void {
    if (!this.isOn) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.onRelease();
  }
}
