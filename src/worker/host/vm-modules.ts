// The classes that Gloss's flag adds to `vm`. The program sees them only if it has asked for the flag too.
import vm from 'node:vm';
import { VM_MODULES } from '../../protocol/worker-flags';
import { process } from './node';

const { SourceTextModule, SyntheticModule } = vm;
const classes = { SourceTextModule, SyntheticModule };

export const vmModules = {
  /** Without the warning that Node prints for the first. */
  make<Made>(make: (given: typeof classes) => Made): Made {
    const { emitWarning } = process;
    process.emitWarning = () => {};
    try {
      return make(classes);
    } finally {
      process.emitWarning = emitWarning;
    }
  },

  /** Node takes only a module for an `import()`. Through this one's `then`, the importer gets any value. */
  async resolvingTo(value: unknown): Promise<vm.Module> {
    const module = this.make(
      () =>
        new SyntheticModule(['then'], function () {
          this.setExport('then', (resolve: (value: unknown) => void) => resolve(value));
        }),
    );
    await module.link(() => module);
    await module.evaluate();
    return module;
  },

  /** Call once Gloss's flags are out of `process.execArgv`. */
  hide(): void {
    if (process.execArgv.includes(VM_MODULES) || process.env.NODE_OPTIONS?.includes(VM_MODULES))
      return;
    for (const name of ['Module', ...Object.keys(classes)]) Reflect.deleteProperty(vm, name);
  },
};
