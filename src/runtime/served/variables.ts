// The scope of a served module, whose variables stay the module's own.
import type { BindingKind } from '../../protocol/code';
import type { Accessors } from '../../protocol/served';
import { currentOwner } from '../code/ownership';
import { programError, realm } from '../realm';
import { Binding } from '../scopes/binding';
import { Scope } from '../scopes/scope';
import { remark } from '../sites';

export interface Variables {
  accessorsOf(name: string): Accessors | undefined;
  /** Whether its holders go on with a new definition, though the variable cannot be assigned to. */
  isForwarded(name: string): boolean;
}

/** To declare it again is to assign to it. Where that cannot be, evaluated code goes on with a copy. */
export class Variable extends Binding {
  constructor(
    name: string,
    scope: Scope,
    private readonly variables: Variables,
  ) {
    super(name, scope);
    const read = (): unknown => variables.accessorsOf(name)![0]();
    this.link({ read, probe: read });
  }

  override assign(value: unknown, isStrict: boolean): void {
    if (!this.isImport) return super.assign(value, isStrict);
    const write = this.variables.accessorsOf(this.name)?.[1];
    if (write) return write(value);
    throw programError(realm.TypeError, 'Assignment to constant variable.', this.assign);
  }

  override initialise(kind: BindingKind, value: unknown): void {
    const write = this.variables.accessorsOf(this.name)?.[1];
    if (write) return write(value);
    super.initialise(kind, value);
    if (!this.variables.isForwarded(this.name))
      remark(currentOwner(), `The running module keeps its own ${this.name} until you save`);
  }

  override hoist(): void {}
}

export class ServedScope extends Scope {
  constructor(
    own: (name: string) => unknown,
    private readonly variables: Variables,
  ) {
    super(own);
    this.isInteractive = true;
  }

  override binding(name: string): Binding {
    const known = this.bindings.get(name);
    const isNew = !(known instanceof Variable) && !known?.isDeclared;
    if (isNew && this.variables.accessorsOf(name))
      this.bindings.set(name, new Variable(name, this, this.variables));
    return super.binding(name);
  }
}
