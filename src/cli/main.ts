import { version } from '../../package.json';
import { parseCommandLine, USAGE, UsageError } from './arguments';
import { checkFiles } from './check-files';
import { printNotes } from './print-notes';
import { attachPrompt, openPrompt } from './prompt';
import { runDev } from './run-dev';
import { runFile } from './run-file';
import { startApplication } from './start-application';
import { startMcp } from './start-mcp';
import { traceFile } from './trace-file';
import { watchFile } from './watch-file';

async function main(args: string[]): Promise<number | undefined> {
  const { command, operands, flags } = parseCommandLine(args);
  if (command === 'start' && !flags.help) return void startApplication(operands, flags);
  // A reader such as `head` may leave before all is written.
  process.stdout.on('error', () => {});
  if (flags.version || flags.help) {
    process.stdout.write(flags.help ? USAGE : `${version}\n`);
    return 0;
  }
  if (command === 'run') return (flags.watch ? watchFile : runFile)(operands, flags);
  if (command === 'trace') return traceFile(operands, flags);
  if (command === 'check') return checkFiles(operands, flags);
  if (command === 'repl') return openPrompt(operands, flags);
  if (command === 'mcp') return startMcp(operands, flags);
  const [flag] = Object.keys(flags);
  if (command === 'dev' && flag)
    throw new UsageError(`dev takes no --${flag}. Put the command and its flags after --.`);
  if (command === 'dev') return runDev(operands);
  if (command === 'notes') return printNotes(operands, flags);
  if (command === 'attach') return attachPrompt(operands);
  throw new UsageError(command ? `There is no command "${command}".` : 'Give a command.');
}

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    const hint = error instanceof UsageError ? ' See gloss --help.' : '';
    process.stderr.write(
      `gloss: ${error instanceof Error ? error.message : String(error)}${hint}\n`,
    );
    process.exitCode = 2;
  },
);
