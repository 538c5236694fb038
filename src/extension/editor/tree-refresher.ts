import { Throttle } from './throttle';

export interface RefreshedTree {
  isVisible(): boolean;
  /** Tells VS Code that the whole tree has changed. */
  announce(): void;
}

/** Decides when a tree view announces its changes. */
export class TreeRefresher {
  readonly #throttle: Throttle;
  #wasRead = false;
  /** Something changed while it was out of sight. */
  #isBehind = false;
  #reminder: NodeJS.Timeout | undefined;

  /**
   * VS Code loses an announcement that crosses its first reading of the root, and then finds no
   * children under the rows that it kept. So one that no reading follows within `patience` is repeated.
   */
  constructor(
    private readonly tree: RefreshedTree,
    interval = 0,
    patience = 1000,
  ) {
    this.#throttle = new Throttle(() => {
      clearTimeout(this.#reminder);
      this.#reminder = setTimeout(() => tree.announce(), patience);
      tree.announce();
    }, interval);
  }

  request(): void {
    // VS Code would fill the tree twice at its first opening, and leave some rows empty.
    if (!this.#wasRead) return;
    this.#isBehind = !this.tree.isVisible();
    if (!this.#isBehind) this.#throttle.request();
  }

  /** For a change that the user is waiting to see. */
  requestNow(): void {
    this.request();
    this.#throttle.flush();
  }

  visibilityChanged(): void {
    if (this.#isBehind) this.requestNow();
  }

  rootWasRead(): void {
    this.#wasRead = true;
    clearTimeout(this.#reminder);
  }

  dispose(): void {
    clearTimeout(this.#reminder);
    this.#throttle.dispose();
  }
}
