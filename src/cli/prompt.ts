// `gloss repl` and `gloss attach`: the console, in this terminal.
import { existsSync } from 'node:fs';
import { version } from '../../package.json';
import type { HostedRepl } from '../engine/api/host-types';
import { attachTo } from '../engine/attach/remote-repl';
import { Console } from '../engine/console/console';
import type { ConsoleHost } from '../engine/console/context';
import { createRepl } from '../engine/repl';
import { readText } from '../engine/text/read-text';
import { appendix, writeText } from '../engine/text/write-text';
import { within } from '../engine/within';
import { harmless, wantsColour } from './annotate';
import { existingFile, replOptions, UsageError, waitOf, type Flags } from './arguments';
import { chooseEndpoints } from './endpoints';
import { routeByScope } from './route-by-scope';
import { readSource, signalled, warn } from './run-file';

const isTerminal = !!process.stdin.isTTY && !!process.stdout.isTTY;
const isDumb = isTerminal && process.env.TERM === 'dumb';

const hostIn = (root: string): ConsoleHost => ({
  input: process.stdin,
  output: process.stdout,
  errors: process.stderr,
  env: process.env,
  root,
  isTerminal,
  hasColours: wantsColour(process.stdout) && !isDumb,
  isDumb,
  async append(file, code) {
    const old = existsSync(file)
      ? readText(file)
      : { text: '', encoding: 'utf-8' as const, hasMark: false };
    writeText(file, { ...old, text: old.text + appendix(old.text, code) });
  },
});

async function converse(repl: HostedRepl, console: Console, wait: number): Promise<number> {
  try {
    const code = await Promise.race([console.ended, signalled().then(() => undefined)]);
    // A script's timers still have their say.
    if (!isTerminal && code !== undefined && !console.hasExited) await within(wait, repl.settle());
    return code ?? 1;
  } finally {
    await repl.close();
    console.close();
  }
}

export async function openPrompt(operands: readonly string[], flags: Flags): Promise<number> {
  if (operands.length > 1) throw new UsageError('repl takes one file at most.');
  const file = operands[0] === undefined ? undefined : existingFile(operands[0]);
  const [options, wait] = [replOptions(flags), waitOf(flags)];
  const repl = createRepl(options);
  const relay = ({ stream, text }: { stream: string; text: string }): unknown =>
    process[stream === 'stdout' ? stream : 'stderr'].write(text);
  repl.on('output', relay);
  try {
    await repl.console.commands();
    if (isTerminal)
      process.stdout.write(
        `Gloss ${version} on Node ${repl.status.nodeVersion}. Type .help for help.\n`,
      );
    if (file) await repl.evaluate({ file, text: readSource(file) });
  } catch (error) {
    await repl.close();
    throw error;
  }
  repl.off('output', relay);
  const scope = await repl.console.findScope(file ?? 'main', false);
  return converse(repl, new Console(repl, hostIn(options.root), scope), wait);
}

export async function attachPrompt(operands: readonly string[]): Promise<number> {
  if (operands.length > 1) throw new UsageError('attach takes one process id or file at most.');
  const repl = routeByScope(await Promise.all(chooseEndpoints(operands[0]).map(attachTo)));
  const { title, pid, root, main, served } = repl.endpoint;
  if (isTerminal)
    process.stdout.write(`Attached to ${harmless(title)} (${pid}). Type .help for help.\n`);
  const console = new Console(
    repl,
    hostIn(root),
    await repl.console.findScope(main ?? 'main', false),
  );
  const hasEnded = repl.ended.then(() => true);
  const talk = converse(repl, console, 0);
  if (!(await Promise.race([console.ended.then(() => false), hasEnded]))) return talk;
  console.close();
  await repl.close();
  warn(
    `The ${served?.side === 'page' ? 'page has been closed or loaded again' : 'application has ended'}.`,
  );
  return 1;
}
