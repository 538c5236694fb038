// What a transformer puts before a live file's statements: helpers, and the import of a JSX runtime.
import type { Task, Work } from '../../runtime/code/task';
import type { Steps } from '../../runtime/run/steps';
import { originOf } from '../modules/imports';
import { prepareImport } from '../modules/loader';
import type { Unit } from '../modules/unit';
import { fromOutside } from '../packages/outside';
import type { Package } from '../packages/registry';
import type { LiveModules } from './live-modules';
import type { Observer } from './observer';

export class Preamble {
  /** The imports of packages, by the names that they give. */
  private readonly imports = new Map<
    string,
    { steps: Steps<Unit>; index: number; from: Package }
  >();

  constructor(
    private readonly observer: Observer,
    private readonly modules: LiveModules,
  ) {}

  *run(steps: Steps<Unit>, task: Task): Work<void> {
    for (const index of steps.importsFirst())
      if (steps.chunk.steps[index]!.statement < 0) yield* this.runStep(steps, index, task);
  }

  /** Imports again from the packages that have been given up. */
  *renew(task: Task): Work<void> {
    for (const { steps, index, from } of this.imports.size ? [...this.imports.values()] : [])
      if (from.retired) yield* this.runStep(steps, index, task);
  }

  private *runStep(steps: Steps<Unit>, index: number, task: Task): Work<void> {
    const { observer, modules } = this;
    const { scope, execution } = observer.unit;
    const step = steps.chunk.steps[index]!;
    const bindings = (step.import?.names ?? step.declares).map(([name]) => scope.binding(name));
    for (const binding of bindings) binding.restore({ state: 'var' });
    const leave = (): void => void (modules.isInPreamble = false);
    modules.isInPreamble = true;
    task.onStop.add(leave);
    try {
      if (step.import) yield* (yield* prepareImport(steps, step, task)).run(execution, task);
      else yield* steps.run(index, execution, task);
    } finally {
      task.onStop.delete(leave);
      leave();
    }
    for (const binding of bindings) {
      const state = (observer.timelineOf(binding).initial = binding.save());
      const origin = state.source && originOf(state.source);
      if (origin && 'package' in origin)
        this.imports.set(bindings.map(({ name }) => name).join(), {
          steps,
          index,
          from: origin.package,
        });
      fromOutside(state.value);
      observer.conceal(binding);
    }
  }
}
