// Reads how a package's scripts start a test runner.
import path from 'node:path';
import type { RunnerName } from '../../../protocol/test-messages';

export interface Command {
  runner: RunnerName;
  /** The runner's own arguments. */
  args: string[];
  nodeArgs: string[];
  env: Record<string, string>;
}

const WORD = /&&|\|\||[;|]|(?:"[^"]*"|'[^']*'|[^\s"';|&])+/g;
const TAKES_VALUE =
  /^(-r|-C|--(require|import|loader|experimental-loader|conditions|env-file\S*|test-(reporter\S*|name-pattern|concurrency|timeout)))$/;
/** These are for a terminal, a debugger or a report. */
const NOT_FOR_GLOSS = /^--(inspect|watch|test($|-)|experimental-test-(coverage|isolation))/;
/** These pick some of the tests. */
const FILTERS = /^(-[gft]|--(f?grep|testNamePattern|shard|reporter(-options?)?)|-[RO])$/;

function runnerIn(word: string): RunnerName | undefined {
  const name = path.posix.basename(word).replace(/^_|\.[cm]?js$/g, '');
  return name === 'vitest' || name === 'jest' || name === 'mocha' ? name : undefined;
}

function nodeFlagsIn(words: readonly string[]): string[] {
  const flags: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at]!;
    if (!word.startsWith('-')) continue;
    const whole = TAKES_VALUE.test(word) ? [word, words[++at] ?? ''] : [word];
    if (!NOT_FOR_GLOSS.test(word)) flags.push(...whole);
  }
  return flags;
}

function commandIn(words: readonly string[]): Command | undefined {
  const env: Record<string, string> = {};
  const at = words.findIndex((word) => runnerIn(word) ?? word === '--test');
  if (at < 0) return undefined;
  for (const word of words.slice(0, at)) {
    const [, name, value] = /^([A-Za-z_]\w*)=([^$]*)$/.exec(word) ?? [];
    if (name) env[name] = value!;
  }
  const runner = runnerIn(words[at]!) ?? 'node';
  const node = words.findIndex((word) => word === 'node' || word === 'tsx');
  const forNode = node < 0 ? [] : words.slice(node + 1, runner === 'node' ? undefined : at);
  const nodeArgs = [...(words[node] === 'tsx' ? ['--import', 'tsx'] : []), ...nodeFlagsIn(forNode)];
  const given = runner === 'node' ? [] : words.slice(at + 1);
  const args = given.filter(
    (word, index) =>
      !FILTERS.test(word.split('=')[0]!) &&
      !FILTERS.test(given[index - 1] ?? '') &&
      !/^(--inspect|[<>\d]?>)/.test(word),
  );
  return { runner, args, nodeArgs, env };
}

/** Those of the `test` script come first, and those that debug, watch or measure last. */
export function commandsIn(scripts: Record<string, unknown> = {}): Command[] {
  const rank = (name: string): number =>
    name === 'test' ? 0 : /debug|watch|cov|ui|update/.test(name) ? 3 : /unit/.test(name) ? 1 : 2;
  return Object.keys(scripts)
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((name) => {
      const commands: string[][] = [[]];
      for (const word of String(scripts[name]).match(WORD) ?? [])
        if (/^[;|&]/.test(word)) commands.push([]);
        else commands.at(-1)!.push(word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
      return commands.flatMap((words) => commandIn(words) ?? []);
    });
}
