// Finds the command that a line names: one of the console's own, or one of the project's.
import { RUN_COMMAND } from '../../../protocol/marks';
import type { ProjectCommand } from '../../api/console-types';
import type { CommandContext } from '../context';
import { splitWords } from '../split-words';
import type { Command } from './command';
import { columns, inspecting } from './inspecting';
import { likeNode } from './like-node';
import { scope } from './scope';
import { working } from './working';

const KEYS =
  'Tab completes, Alt+Enter adds a line, Ctrl+R searches the history, Ctrl+C interrupts, and Ctrl+D leaves.';

const rowsOf = (commands: readonly ProjectCommand[]): [string, string][] =>
  commands.map(({ name, help }) => [`.${name}`, help]);

const help: Command = {
  help: 'Show this list',
  async run(console) {
    const rows = Array.from(OWN, ([name, each]): [string, string] => [
      `.${name} ${each.takes ?? ''}`,
      each.help,
    ]);
    const ofProject = rowsOf(await console.repl.console.commands());
    console.say(
      [
        columns(rows),
        ...(ofProject.length ? [`This project’s:\n${columns(ofProject)}`] : []),
        KEYS,
      ].join('\n\n'),
    );
  },
};

const OWN: Map<string, Command> = new Map(
  Object.entries({ help, ...likeNode, ...inspecting, ...scope, ...working }),
);

export async function commandNames(console: CommandContext): Promise<string[]> {
  return [...OWN.keys(), ...(await console.repl.console.commands()).map(({ name }) => name)];
}

export async function runCommand(
  console: CommandContext,
  name: string,
  rest: string,
): Promise<void> {
  const own = OWN.get(name);
  if (own?.takes && !own.takes.startsWith('[') && !rest)
    throw new Error(`Write it as .${name} ${own.takes}`);
  if (own) return void (await own.run(console, rest));

  const words = [name, ...splitWords(rest)];
  const commands = await console.repl.console.commands();
  const [chosen] = commands
    .map((each) => each.name.split(' '))
    .filter((parts) => parts.every((part, at) => part === words[at]))
    .sort((a, b) => b.length - a.length);
  if (chosen) {
    const call = [chosen.join(' '), words.slice(chosen.length)].map((each) => JSON.stringify(each));
    return void (await console.evaluate(
      `await globalThis.gloss[Symbol.for('${RUN_COMMAND}')](${call.join()})`,
      'text',
    ));
  }
  const family = commands.filter(
    (each) => each.name.startsWith(name) && /[: ]/.test(each.name[name.length] ?? ''),
  );
  if (!family.length) throw new Error(`There is no command .${name}. .help lists them.`);
  if (rest)
    throw new Error(
      `There is no command .${name} ${words[1]}. There are:\n${columns(rowsOf(family))}`,
    );
  return console.say(columns(rowsOf(family)));
}
