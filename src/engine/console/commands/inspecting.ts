// The commands that look at values.
import { splitWords } from '../split-words';
import type { Command, Commands } from './command';

/** The program may have a `gloss` of its own. */
const GLOSS = 'globalThis.gloss';

const PATTERN_AT_END = /^(.*?\S)\s+(\/(?:\\.|[^\\/])+\/[a-z]*|"(?:\\.|[^\\"])*"|'[^']*'|\S+)$/;

export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `${first.padEnd(width)}  ${second}`.trimEnd()).join('\n');
}

const finder = (name: 'find' | 'grep', help: string): Command => ({
  takes: 'EXPR PATTERN',
  help,
  run(console, rest) {
    const [, expression, pattern] = PATTERN_AT_END.exec(rest) ?? [];
    if (!pattern)
      throw new Error(
        `.${name} takes an expression and a pattern: a word, a "text" or a /regular expression/.`,
      );
    const written = /^\/.+\/[a-z]*$/.test(pattern)
      ? pattern
      : JSON.stringify(splitWords(pattern)[0]);
    return console.evaluate(`${GLOSS}.${name}((${expression}\n), ${written})`, 'lines', expression);
  },
});

export const inspecting: Commands = {
  vars: {
    help: 'List this scope’s names',
    async run(console) {
      const names = await console.repl.values.scope(console.scope.file);
      if (names.length) console.say(columns(names.map(({ name, preview }) => [name, preview])));
      else console.tell(`${console.scope.name} has no names yet.`);
    },
  },
  ls: {
    takes: '[EXPR]',
    help: 'List a value’s members; by default the last value’s',
    run: (console, rest) =>
      console.evaluate(
        `${GLOSS}.ls((${rest || '_'}\n), { private: ${console.settings.showsHidden} })`,
        'table',
        rest,
      ),
  },
  find: finder('find', 'List the paths in a value whose name matches'),
  grep: finder('grep', 'List the paths in a value whose name or value matches'),
  src: {
    takes: 'EXPR',
    help: 'Show a function’s source',
    run: (console, rest) => console.evaluate(`${GLOSS}.src((${rest}\n))`, 'text', rest),
  },
  doc: {
    takes: 'EXPR',
    help: 'Show the documentation of a core function or a package',
    run(console, rest) {
      const name = JSON.stringify(rest);
      // A package's name need be no expression, nor a name in scope.
      const subject = /^[\w$]+$/.test(rest)
        ? `typeof ${rest} === 'undefined' ? ${name} : ${rest}`
        : /^(node:|@)?[\w.]*[\w/-]*$/.test(rest) && /[:@/-]/.test(rest)
          ? name
          : rest;
      return console.evaluate(`${GLOSS}.doc((${subject}\n))`, 'text', rest);
    },
  },
  depth: {
    takes: '[N]',
    help: 'Set how many levels of a value are printed',
    run(console, rest) {
      if (rest && !/^(\d+|Infinity)$/.test(rest))
        throw new Error('.depth takes a whole number, or Infinity.');
      if (rest) console.settings.depth = Math.min(Number(rest), 1000);
      console[rest ? 'tell' : 'say'](`Depth is ${console.settings.depth}.`);
    },
  },
  hidden: {
    takes: '[on|off]',
    help: 'Print properties that are not enumerable, or stop',
    run(console, rest) {
      if (!/^(on|off)?$/.test(rest)) throw new Error('.hidden takes on, off or nothing.');
      console.settings.showsHidden = rest ? rest === 'on' : !console.settings.showsHidden;
      console.tell(`Hidden properties are ${console.settings.showsHidden ? 'shown' : 'left out'}.`);
    },
  },
};
