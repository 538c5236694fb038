// The names that built code takes from Gloss: see protocol/built-code.ts.
import { ENTER, INSTANCE_NAMES, shownName, VIEW, type Framework } from '../../protocol/built-code';
import { ABSENT } from '../../runtime/scopes/binding';
import type { Modules } from '../../runtime/scopes/instance';
import type { Scope } from '../../runtime/scopes/scope';
import { SvelteInstance } from './svelte';
import { addView } from './views';
import { VueInstance } from './vue';

function enter(scope: Scope, framework: Framework, modules: Modules, options: () => unknown): void {
  // A change of configuration loads Svelte's runtime anew.
  if (scope.instance?.framework !== modules[framework]) scope.instance = undefined;
  scope.instance ??= framework === 'vue' ? new VueInstance(modules) : new SvelteInstance(modules);
  scope.instance.describe(options);
}

export function builtName(scope: Scope, name: string): unknown {
  if (name === VIEW) return addView.bind(undefined, scope);
  if (name === ENTER) return enter.bind(undefined, scope);
  const isProvided = scope.instance && INSTANCE_NAMES.includes(shownName(name));
  return isProvided ? scope.instance!.provide(shownName(name)) : ABSENT;
}
