/** Past this, waiting counts as running: a package can hang as it loads. */
export const MAX_WAIT_MS = 45_000;

/** Adds up the time in which a run waits for something that is not its program. */
export class Waits {
  private open = 0;
  private since = 0;
  private past = 0;
  private readonly onIdle: (() => void)[] = [];

  get total(): number {
    return this.past + (this.open ? performance.now() - this.since : 0);
  }

  /** Gives the function that ends it. */
  begin(): () => void {
    if (!this.open++) this.since = performance.now();
    let isOver = false;
    return () => {
      if (isOver) return;
      isOver = true;
      if (--this.open) return;
      this.past += performance.now() - this.since;
      for (const resolve of this.onIdle.splice(0)) resolve();
    };
  }

  during<Result>(work: Promise<Result>): Promise<Result> {
    return work.finally(this.begin());
  }

  idle(): Promise<void> {
    return new Promise((resolve) => (this.open ? this.onIdle.push(resolve) : resolve()));
  }
}
