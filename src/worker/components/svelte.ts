// A component context of the project's Svelte, entered for each statement.
import type { Execution } from '../../runtime/code/ownership';
import { adopt } from '../../runtime/realm';
import type { Instance, Modules } from '../../runtime/scopes/instance';
import { track } from '../resources/leftovers';

interface Svelte {
  setContext(key: unknown, value: unknown): void;
  getAllContexts(): Map<unknown, unknown>;
}

/** What compiled components call as `$`. */
interface Internals {
  push(props: object, usesRunes: boolean, component: () => void): void;
  pop(): void;
  effect_root(action: () => void): () => void;
  legacy_pre_effect_reset(): void;
}

function Component(): void {}

export class SvelteInstance implements Instance {
  readonly framework: Svelte;
  private readonly internals: Internals;
  private readonly props = adopt({});
  private contexts: Iterable<[unknown, unknown]> = [];
  private isLegacy = false;

  constructor(modules: Modules) {
    this.framework = modules.svelte as Svelte;
    this.internals = modules['svelte/internal/client'] as Internals;
  }

  describe(options: () => unknown): void {
    ({ isLegacy: this.isLegacy } = options() as { isLegacy: boolean });
  }

  provide(name: string): unknown {
    return name === '$$props' ? this.props : undefined;
  }

  around<Result>(owner: Execution, run: () => Result): Result {
    const { framework: svelte, internals } = this;
    let outcome: { result: Result } | { error: unknown } | undefined;
    const destroy = internals.effect_root(() => {
      internals.push(this.props, !this.isLegacy, Component);
      // Svelte would add to the message of an error that passes through it.
      try {
        for (const [key, value] of this.contexts) svelte.setContext(key, value);
        outcome = { result: run() };
        this.contexts = svelte.getAllContexts();
        if (this.isLegacy) internals.legacy_pre_effect_reset();
      } catch (error) {
        outcome = { error };
      }
      internals.pop();
    });
    track(owner, { isOpen: () => true, close: (done) => (destroy(), done()) });
    if (!outcome || 'error' in outcome) throw outcome?.error;
    return outcome.result;
  }
}
