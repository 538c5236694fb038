// The commands that repeat and keep what was typed, and that bring the project in.
import { appendFileSync, existsSync, statSync, watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import { foldersUpFrom, readJson } from '../../project/folders';
import { languageOf } from '../../project/traits';
import { readText } from '../../text/read-text';
import type { CommandContext } from '../context';
import { splitWords } from '../split-words';
import { fileOf, type Commands } from './command';

/** A save can come as several events. */
const SETTLE_MS = 60;
const RESERVED =
  /^(await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|let|new|null|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield|\d.*)$/;

/** `@scope/date-fns` is `dateFns`. */
function variableFor(packageName: string): string {
  const name = packageName
    .replace(/^@.*\//, '')
    .replace(/[^\w$]+(.?)/g, (_, next: string) => next.toUpperCase());
  return RESERVED.test(name) ? `_${name}` : name;
}

/** The default export stands for a module that has no others, or whose others are its members. */
const UNWRAP = `(m) => m.default != null && Object.keys(m).every((key) => /^(default|__esModule|module\\.exports)$/.test(key) || key in Object(m.default)) ? m.default : m`;

async function loadDependencies(console: CommandContext, wanted: readonly string[]): Promise<void> {
  const manifest = foldersUpFrom(path.dirname(console.scope.file))
    .map((folder) => path.join(folder, 'package.json'))
    .find(existsSync);
  const content = manifest && readJson<Record<string, object | undefined>>(manifest);
  if (!content)
    throw new Error(manifest ? `${manifest} is not valid JSON.` : 'There is no package.json here.');
  const packages = wanted.length
    ? wanted
    : Object.keys(content.dependencies ?? {}).filter((name) => !name.startsWith('@types/'));
  if (!packages.length) throw new Error(`${manifest} lists no dependencies.`);
  const taken = new Set(
    (await console.repl.values.scope(console.scope.file)).map(({ name }) => name),
  );
  for (const each of packages) {
    const name = variableFor(each);
    if (taken.has(name)) {
      console.tell(`${each} is left out: ${name} is taken.`);
      continue;
    }
    const { status } = await console.evaluate(
      `const [${name}] = [await import(${JSON.stringify(each)})].map(${UNWRAP})`,
      'text',
    );
    if (status === 'ok') console.tell(`${name} is ${each}`);
    else if (status !== 'error') return;
    taken.add(name);
  }
}

function watchFiles(console: CommandContext, targets: readonly string[]): void {
  const timers = new Map<string, NodeJS.Timeout>();
  async function evaluate(file: string): Promise<void> {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return;
    console.tell(`${path.relative(console.host.root, file)} was saved.`);
    const { value } = await console.track(
      console.repl.evaluate({ file, text: readText(file).text }),
    );
    if (value !== undefined) console.say(value);
  }
  // Editors save by renaming, which a watcher of the file itself would not survive.
  const watchers = targets.map((target): FSWatcher => {
    const isFolder = statSync(target).isDirectory();
    const folder = isFolder ? target : path.dirname(target);
    return watch(folder, (_, name) => {
      const file = path.join(folder, name ?? '');
      if (isFolder ? !languageOf(file) : file !== target) return;
      clearTimeout(timers.get(file));
      timers.set(
        file,
        setTimeout(
          () => void evaluate(file).catch((error: Error) => console.complain(error.message)),
          SETTLE_MS,
        ),
      );
    }).on('error', (error) => console.complain(`${target} is no longer watched: ${error.message}`));
  });
  console.standingActions.set('watch', () => {
    for (const watcher of watchers) watcher.close();
    for (const timer of timers.values()) clearTimeout(timer);
  });
}

function toRerun({ inputs, history }: CommandContext, rest: string): string[] {
  if (/^\d*$/.test(rest)) return rest === '0' ? [] : inputs.slice(-Number(rest || 1));
  const [, source, flags] = /^\/(.+)\/([imsu]*)$/.exec(rest) ?? [];
  const text = /^["']/.test(rest) ? splitWords(rest).join(' ') : rest;
  const matches = (input: string): boolean =>
    source ? new RegExp(source, flags).test(input) : input.includes(text);
  const found =
    inputs.findLast(matches) ??
    history?.entries.find((entry) => !/^\s*\./.test(entry) && matches(entry));
  return found === undefined ? [] : [found];
}

export const working: Commands = {
  append: {
    takes: '[FILE]',
    help: 'Add the last input to the end of this scope’s file',
    async run(console, rest) {
      const last = console.inputs.at(-1);
      if (last === undefined) throw new Error('Nothing has been evaluated in this console yet.');
      if (!rest && console.scope.kind !== 'file')
        throw new Error(`The scope ${console.scope.name} has no file. Name one: .append FILE`);
      await console.host.append(rest ? fileOf(console, rest) : console.scope.file, last);
      console.tell(`Added to ${rest || console.scope.name}`);
    },
  },
  rerun: {
    takes: '[N|PATTERN]',
    help: 'Run the last N inputs again, or the last that matches',
    async run(console, rest) {
      const inputs = toRerun(console, rest);
      if (!inputs.length) throw new Error('There is no such input to run again.');
      for (const text of inputs) {
        console.tell(text);
        if ((await console.evaluate(text)).status !== 'ok') return;
      }
    },
  },
  log: {
    takes: '[FILE]',
    help: 'Add all that follows to a transcript; with no file, stop',
    run(console, rest) {
      if (rest) appendFileSync(fileOf(console, rest), '');
      console.transcript = undefined;
      console.tell(
        rest
          ? `Writing a transcript to ${fileOf(console, rest)}`
          : 'No transcript is being written.',
      );
      console.transcript = rest ? fileOf(console, rest) : undefined;
    },
  },
  deps: {
    takes: '[PACKAGE…]',
    help: 'Load package.json’s dependencies, each under its name',
    run: (console, rest) => loadDependencies(console, splitWords(rest)),
  },
  watch: {
    takes: '[PATH…|off]',
    help: 'Evaluate files as they are saved; by default this scope’s',
    run(console, rest) {
      const own = console.scope.kind === 'file' ? console.scope.file : console.host.root;
      const targets =
        rest === 'off'
          ? []
          : rest
            ? splitWords(rest).map((each) => path.resolve(console.host.root, each))
            : [own];
      const missing = targets.find((target) => !existsSync(target));
      if (missing) throw new Error(`There is no file or folder ${missing}.`);
      console.standingActions.get('watch')?.();
      watchFiles(console, targets);
      console.tell(targets.length ? `Watching ${targets.join(', ')}` : 'Nothing is watched.');
    },
  },
};
