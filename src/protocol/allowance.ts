/** A budget that refills with time: it lets a burst through, and then a steady rate. */
export class Allowance {
  private left: number;
  private refilledAt = Date.now();

  constructor(
    private readonly burst: number,
    private readonly perSecond: number,
  ) {
    this.left = burst;
  }

  /** Spends `amount` if there is that much. */
  take(amount: number): boolean {
    if (this.left < amount) {
      const now = Date.now();
      // Refilling in steps makes a flood come through in runs, not as scattered lines.
      if (now - this.refilledAt < 100) return false;
      const earned = ((now - this.refilledAt) / 1000) * this.perSecond;
      this.left = Math.min(this.burst, this.left + earned);
      this.refilledAt = now;
      if (this.left < amount) return false;
    }
    this.left -= amount;
    return true;
  }
}
