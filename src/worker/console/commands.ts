// `gloss.command`: a project's own console commands.
import type { ProjectCommand } from '../../protocol/values';
import { programError, realm } from '../../runtime/realm';

const NAME = /^[a-z][\w-]*(:[\w-]+)*( [\w-]+)*$/i;

const commands = new Map<string, { help: string; action: (...args: string[]) => unknown }>();

export function command(name: unknown, options: unknown, last?: unknown): void {
  const action = last ?? options;
  if (typeof name !== 'string' || !NAME.test(name) || typeof action !== 'function') {
    const message =
      "gloss.command takes a name such as 'db:reset' or 'user add', { help }, and a function.";
    throw programError(realm.TypeError, message, command);
  }
  const { help = '' } = ((last && options) ?? {}) as { help?: unknown };
  commands.set(name, { help: String(help), action: action as (...args: string[]) => unknown });
}

export const runCommand = (name: string, args: string[]): unknown =>
  commands.get(name)?.action(...args);

export const listCommands = (): ProjectCommand[] =>
  [...commands]
    .map(([name, { help }]) => ({ name, help }))
    .sort((a, b) => a.name.localeCompare(b.name));
