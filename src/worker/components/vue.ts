// An instance of the project's Vue, in an application with a renderer that draws nothing.
import { currentOwner, type Execution } from '../../runtime/code/ownership';
import { adopt, realm } from '../../runtime/realm';
import type { Instance, Modules } from '../../runtime/scopes/instance';
import { remark } from '../../runtime/sites';
import { track, withoutOwner } from '../resources/leftovers';

interface App {
  config: { warnHandler?: (message: string) => void };
  use(plugin: unknown): App;
  mount(container: object): unknown;
}

interface Vue {
  createRenderer(operations: object): { createApp(component: object): App };
  effectScope(isDetached: boolean): {
    active: boolean;
    run(action: () => void): void;
    stop(): void;
  };
  getCurrentInstance(): unknown;
  /** Leaves the current instance, and gives a way back into it. */
  withAsyncContext(action: () => void): [unknown, () => void];
}

interface Setup {
  key: string;
  values: Record<string, unknown>;
  enter(): void;
  /** Required props, which nobody has passed. */
  missing: string[];
}

const nothing = (): null => null;
const node = (): object => ({});
const OPERATIONS = {
  insert: nothing,
  remove: nothing,
  parentNode: nothing,
  nextSibling: nothing,
  createComment: node,
  createText: node,
  createElement: node,
};

type Make = (...options: unknown[]) => unknown;

/** Each as an application's entry would make it, but with nothing of that application's. */
function pluginsOf(modules: Modules): unknown[] {
  const of = (specifier: string): Record<string, Make | undefined> =>
    (modules[specifier] ?? {}) as never;
  const router = of('vue-router');
  const routes = [{ path: '/', component: { render: nothing } }];
  return [
    of('pinia').createPinia?.(),
    of('@tanstack/vue-query').VueQueryPlugin,
    of('@unhead/vue/client').createHead?.(),
    router.createRouter?.({ history: router.createMemoryHistory?.(), routes }),
    of('vue-i18n').createI18n?.({ legacy: false, missingWarn: false, fallbackWarn: false }),
  ].filter(Boolean);
}

export class VueInstance implements Instance {
  readonly framework: Vue;
  private readonly plugins: unknown[];
  private options: () => unknown = node;
  private setup: Setup | undefined;

  constructor(modules: Modules) {
    this.framework = modules.vue as Vue;
    this.plugins = withoutOwner(() => pluginsOf(modules));
  }

  describe(options: () => unknown): void {
    this.options = options;
  }

  provide(name: string): unknown {
    const { values, missing = [] } = this.setup ?? {};
    const owner = currentOwner();
    if (name === '__props' && missing.length && owner && !owner.hasEnded) {
      const names = missing.join(', ');
      remark(owner, `No parent here passes ${names}: required, and so undefined`);
    }
    return values?.[name];
  }

  around<Result>(owner: Execution, run: () => Result): Result {
    const { framework: vue } = this;
    withoutOwner(() => this.current()).enter();
    // Its watchers stop when the statement runs again.
    const effects = vue.effectScope(true);
    track(owner, { isOpen: () => effects.active, close: (done) => (effects.stop(), done()) });
    try {
      let result: Result | undefined;
      effects.run(() => (result = run()));
      return result as Result;
    } finally {
      if (vue.getCurrentInstance()) vue.withAsyncContext(nothing);
    }
  }

  private current(): Setup {
    const key = String(this.options);
    if (this.setup?.key === key) return this.setup;
    try {
      return (this.setup = this.mount(key, this.options() as object));
    } catch (error) {
      // A prop's default is a name that a later statement declares.
      if (!(error instanceof realm.ReferenceError)) throw error;
      return (this.setup ??= this.mount('', {}));
    }
  }

  private mount(key: string, options: object): Setup {
    const { framework: vue } = this;
    const made: Setup = { key, values: {}, enter: nothing, missing: [] };
    const app = vue.createRenderer(OPERATIONS).createApp({
      ...options,
      setup(props: object, context: { emit: unknown }) {
        made.values = { __props: props, __emit: context.emit, __expose: adopt(() => {}) };
        [, made.enter] = vue.withAsyncContext(nothing);
        return nothing;
      },
    });
    app.config.warnHandler = (message) => {
      const name = /^Missing required prop: "(.*)"/.exec(message)?.[1];
      if (name) made.missing.push(name);
    };
    for (const plugin of this.plugins) app.use(plugin);
    app.mount({});
    app.config.warnHandler = undefined;
    return made;
  }
}
