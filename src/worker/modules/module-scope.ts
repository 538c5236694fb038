import { builtinModules } from 'node:module';
import { ABSENT } from '../../runtime/scopes/binding';
import { Scope } from '../../runtime/scopes/scope';
import { dom } from '../dom/dom';
import { TESTED } from '../dom/exposure';
import { coreModule } from '../packages/outside';

const CORE_MODULES = new Set(builtinModules.filter((name) => /^[a-z][a-z\d_]*$/.test(name)));
// `typeof module` is how code tells that it is CommonJS; the others warn when loaded.
for (const name of ['module', 'sys', 'punycode']) CORE_MODULES.delete(name);

/** A scope under Node: evaluated code has the core modules by their names, and a DOM on demand. */
export class ModuleScope extends Scope {
  /** Set once TypeScript has run here. */
  declared: ((name: string) => unknown) | undefined;

  protected override declaredOnly(name: string): unknown {
    return this.declared ? this.declared(name) : ABSENT;
  }

  protected override onMiss(name: string): void {
    if (TESTED.includes(name)) dom.look();
  }

  protected override builtIn(name: string): unknown {
    return CORE_MODULES.has(name) ? coreModule(require(`node:${name}`)) : ABSENT;
  }

  protected override supplyGlobal(name: string): void {
    dom.demand(name);
  }
}
