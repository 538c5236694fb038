/** Up and Down: goes through the entries that start with a prefix, and back to what was being typed. */
export class HistoryWalk {
  private readonly texts: string[];
  private at = 0;

  constructor(entries: readonly string[], draft: string, prefix: string) {
    const matching = entries.filter((entry) => entry.startsWith(prefix));
    this.texts = [draft, ...matching].filter((text, at, all) => text !== all[at - 1]);
  }

  get text(): string {
    return this.texts[this.at]!;
  }

  /** Says whether there is an entry that way. */
  step(by: 1 | -1): boolean {
    const isThere = this.texts[this.at + by] !== undefined;
    if (isThere) this.at += by;
    return isThere;
  }
}
