// The commands that Node's own REPL has.
import { existsSync, writeFileSync } from 'node:fs';
import { readText } from '../../text/read-text';
import { fileOf, type Commands } from './command';

export const likeNode: Commands = {
  break: {
    help: 'Give up the input that is not finished',
    run: (console) => console.lines.dropUnfinished(),
  },
  clear: {
    help: 'Break, and empty this scope',
    async run(console) {
      console.lines.dropUnfinished();
      await console.repl.console.emptyScope(console.scope.file);
      console.tell(`${console.scope.name} is empty.`);
    },
  },
  editor: {
    help: 'Take many lines as one input',
    async run(console) {
      console.tell('// Editor mode (Ctrl+D to finish, Ctrl+C to cancel)');
      const reply = await console.lines.readBlock();
      if (typeof reply !== 'string') return;
      await console.history?.add(reply);
      await console.submit(reply);
    },
  },
  exit: {
    help: 'Leave the console',
    run(console) {
      console.lines.dropUnfinished();
      console.hasExited = true;
      console.lines.close();
    },
  },
  load: {
    takes: 'FILE',
    help: 'Evaluate a file’s text in this scope',
    run(console, rest) {
      const file = fileOf(console, rest);
      if (!existsSync(file)) throw new Error(`There is no file ${file}.`);
      return console.submit(readText(file).text.replace(/^#!.*/, ''));
    },
  },
  save: {
    takes: 'FILE',
    help: 'Write this console’s inputs to a file',
    run(console, rest) {
      const file = fileOf(console, rest);
      // Without the semicolon, an input that starts with a bracket would go on with the one before.
      const parted = console.inputs.map(
        (text, at) =>
          `${at && /^\s*[[(`/+-]/.test(text) && !/^\s*\/[/*]/.test(text) ? ';' : ''}${text}\n`,
      );
      writeFileSync(file, parted.join(''));
      console.tell(`Saved to ${file}`);
    },
  },
};
