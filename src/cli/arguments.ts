import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import type { HostOptions } from '../engine/api/host-types';

export const USAGE = `Usage: gloss <command> [options] [-- ARG...]

Commands:
  run FILE          Run a file, and print it with its notes in the margin
  trace FILE        Run a file, and print the tree of its calls
  check FILE...     Check the //=> examples of scripts and Markdown files
  repl [FILE]       Open a console; with a file, run it and work in its scope
  start FILE [ARG]  Run an application that the editor and attach can join
  dev [-- COMMAND]  Run the dev script, or a command, with Gloss in its Node servers
  attach [PID]      Open a console in a running application, or in its page or server
  notes [FILE]      Print the notes of this project's running application
  mcp [FOLDER]      Serve a coding agent, by the Model Context Protocol on standard streams

Options:
  --watch           Keep running: after each change, run what it affects and print again
  --timeout MS      How long a statement may take with --watch (default 5000),
                    a file with check (default 60000), or a call with mcp (default 10000)
  --update          With check, rewrite the examples that are not met
  --json            Print JSON: { run, notes } for run, { calls } for trace, { notes } for notes
  --wait MS         How long to wait for timers and other late work (default 5000)
  --node PATH       The Node to run on
  --node-arg=FLAG   A flag for that Node; may be repeated
  --env-file FILE   Add the variables of a file; those that are set already win
  --cwd FOLDER      The program's working folder
  --preload FILE    Import a setup file first
  --restricted      Let the program read this folder, and change nothing
  --toolchain NAME  auto (default), or node to ignore the project's bundler and framework
  --allow-application, --allow-editor
                    With mcp, let the agent join a running application, or the editor's worker
  -- ARG...         With run and trace, the program's arguments
  -h, --help        Show this text
  -v, --version     Show the version

Exit code: 0 if all went well, 1 if the program failed, 2 if it could not be run.
`;

export class UsageError extends Error {}

const OPTIONS = {
  watch: { type: 'boolean' },
  timeout: { type: 'string' },
  update: { type: 'boolean' },
  json: { type: 'boolean' },
  wait: { type: 'string' },
  node: { type: 'string' },
  'node-arg': { type: 'string', multiple: true },
  'env-file': { type: 'string' },
  cwd: { type: 'string' },
  preload: { type: 'string' },
  restricted: { type: 'boolean' },
  toolchain: { type: 'string' },
  'allow-application': { type: 'boolean' },
  'allow-editor': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'] & {
  /** What follows `FILE --`. */
  args?: string[];
};

export function parseCommandLine(args: string[]): {
  command?: string;
  operands: string[];
  flags: Flags;
} {
  try {
    // What follows an application's file is the application's.
    const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
    const [first, second] = tokens.filter((token) => token.kind === 'positional');
    const isRun = first?.value === 'run' || first?.value === 'trace';
    const dashes = isRun && second ? args.indexOf('--', second.index + 1) : -1;
    const last = dashes < 0 ? args.length : dashes;
    const end = first?.value === 'start' && second ? second.index + 1 : last;
    const { values, positionals } = parseArgs({
      args: args.slice(0, end),
      options: OPTIONS,
      allowPositionals: true,
    });
    const [command, ...operands] = [...positionals, ...args.slice(end, last)];
    return {
      command,
      operands,
      flags: dashes < 0 ? values : { ...values, args: args.slice(last + 1) },
    };
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\.?( To specify[^]*)?$/, '.'));
  }
}

function toolchainOf({ toolchain }: Flags): HostOptions['toolchain'] {
  if (toolchain === undefined || toolchain === 'auto' || toolchain === 'node') return toolchain;
  throw new UsageError('--toolchain takes auto or node.');
}

export const replOptions = (flags: Flags): HostOptions => ({
  root: process.cwd(),
  args: flags.args,
  nodePath: flags.node,
  nodeArgs: flags['node-arg'],
  envFile: flags['env-file'],
  envFileYields: true,
  cwd: flags.cwd,
  preload: flags.preload,
  restricted: flags.restricted,
  toolchain: toolchainOf(flags),
  liveTimeout: milliseconds('--timeout', flags.timeout) || undefined,
});

export const waitOf = (flags: Flags): number => milliseconds('--wait', flags.wait) ?? 5000;

export function existingFile(operand: string): string {
  const file = path.resolve(operand);
  if (!existsSync(file)) throw new Error(`There is no file ${operand}.`);
  if (statSync(file).isDirectory()) throw new Error(`${operand} is a folder. Give a file.`);
  return file;
}

export function onlyFile(command: string, operands: readonly string[]): string {
  const hint = operands.length > 1 ? " Put the program's arguments after --." : '';
  if (operands.length !== 1) throw new UsageError(`${command} takes one file.${hint}`);
  return existingFile(operands[0]!);
}

export function milliseconds(flag: string, given: string | undefined): number | undefined {
  if (given === undefined) return undefined;
  if (!/^\d{1,9}$/.test(given)) throw new UsageError(`${flag} takes a number of milliseconds.`);
  return Number(given);
}
