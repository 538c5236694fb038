// What a project's tools put around its code. It changes with the project whose file is evaluated.
import type { RunEnvironment } from '../../protocol/worker-messages';
import { process } from './node';

export const environment = {
  isBundled: false,
  /** The variables that were added, which are taken out again for another project. */
  added: {} as Record<string, string>,

  enter({ variables = {}, isBundled = false }: RunEnvironment): void {
    this.isBundled = isBundled;
    for (const [name, value] of Object.entries(this.added)) {
      if (variables[name] === value) continue;
      if (process.env[name] === value) delete process.env[name];
      delete this.added[name];
    }
    for (const [name, value] of Object.entries(variables))
      if (process.env[name] === undefined) process.env[name] = this.added[name] = value;
  },
};
