import type { CommandContext } from '../context';
import { splitWords } from '../split-words';
import type { Commands } from './command';
import { columns } from './inspecting';

const KINDS = { named: '', file: 'file', point: 'point in the application' };

async function list(console: CommandContext): Promise<void> {
  const listed = await console.repl.console.scopes();
  const scopes = listed.some(({ file }) => file === console.scope.file)
    ? listed
    : [...listed, console.scope];
  console.say(
    columns(
      scopes.map(({ name, file, kind }) => [
        `${file === console.scope.file ? '*' : ' '} ${name}`,
        KINDS[kind],
      ]),
    ),
  );
}

async function run(console: CommandContext, rest: string): Promise<void> {
  const scopes = console.repl.console;
  const [verb, name, ...more] = splitWords(rest);
  const isHere = name === console.scope.name;
  if (verb === undefined) return list(console);
  if (verb === 'rename' && name && more.length === 1) {
    await scopes.renameScope(name, more[0]!);
    if (isHere) console.scope = await scopes.findScope(more[0]!, true);
  } else if (verb === 'delete' && name && !more.length) {
    await scopes.deleteScope(name);
    if (isHere) console.scope = await scopes.findScope('main', false);
  } else if (verb === 'copy' && name) {
    const copied = await scopes.copyScope(
      (await scopes.findScope(name, true)).file,
      console.scope.file,
      more,
    );
    console.tell(`Copied ${copied.join(', ') || 'nothing'}`);
  } else if (name === undefined) console.scope = await scopes.findScope(verb, false);
  else throw new Error('.scope takes NAME, rename OLD NEW, delete NAME, or copy FROM [NAME…].');
  return undefined;
}

export const scope: Commands = {
  scope: {
    takes: '[NAME]',
    help: 'List the scopes, or switch. Also: rename OLD NEW, delete NAME, copy FROM [NAME…]',
    run,
  },
};
