// Completes a name or a property path in one of the worker's scopes.
import { builtinModules } from 'node:module';
import type { ConsoleOperations } from '../../protocol/console';
import { completeIn } from '../../runtime/queries/completion';
import type { Scope } from '../../runtime/scopes/scope';
import { isNodeGlobal } from '../../runtime/values/members';
import { unitToLookIn } from '../inspect/units';
import { unitOf } from '../modules/units';
import { asInteractive, valueOfName } from './pure-value';

/** The editor knows Node's globals and modules by their types, and needs no second list of them. */
function startOfPath(scope: Scope, name: string, withGlobals: boolean): unknown {
  const isNodes = name !== 'globalThis' && (isNodeGlobal(name) || builtinModules.includes(name));
  const isLeftOut = !withGlobals && isNodes && !scope.bindings.get(name)?.isBound;
  return isLeftOut ? undefined : asInteractive(scope, () => valueOfName(scope, name));
}

export const complete: ConsoleOperations['complete'] = (asked) => {
  const { scope } = unitToLookIn(asked.file) ?? unitOf(asked.file);
  const valueOf = (name: string): unknown => startOfPath(scope, name, asked.withGlobals);
  return completeIn(scope, asked, { modules: builtinModules, valueOf });
};
