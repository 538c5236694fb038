// `gloss dev [-- COMMAND…]`: runs a command so that the servers and pages which it starts have Gloss inside.
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import spawn from 'cross-spawn';
import { devEnvironment } from '../engine/dev/environment';
import { openHub } from '../engine/dev/open-hub';
import { manifestOf, packageToolOf } from '../engine/project/package-tool';
import { realPathOf } from '../system/real-path';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function usualCommand(root: string): string[] {
  const { scripts } = manifestOf(root);
  const script = ['dev', 'start'].find((name) => scripts?.[name]);
  if (!script)
    throw new Error(
      'No package.json here has a dev or a start script. Give a command: gloss dev -- node server.js',
    );
  if (/\bgloss dev\s*$/.test(String(scripts![script])))
    throw new Error(`The ${script} script is gloss dev itself. Give it a command there, after --.`);
  return [packageToolOf(root), 'run', script];
}

export async function runDev(operands: readonly string[]): Promise<number> {
  const root = realPathOf(process.cwd());
  const [command, ...args] = operands.length ? operands : usualCommand(root);
  const hub = await openHub(root).catch(({ message }: Error) => {
    process.stderr.write(`gloss: pages run without Gloss, which could not listen: ${message}\n`);
    return undefined;
  });
  const child = spawn(command!, args, {
    stdio: 'inherit',
    env: devEnvironment(root, hub?.address),
  });
  // Whatever becomes of Gloss, the command goes on.
  process.on('uncaughtException', () => {});
  child.on('error', () => hub?.close()).on('exit', () => hub?.close());
  for (const signal of SIGNALS)
    process.on(signal, () => {
      // A terminal has sent its Ctrl+C to the command too, and a second one would cut its shutdown short.
      if (signal !== 'SIGINT' || !isatty(0)) child.kill(signal);
    });
  return new Promise((resolve, reject) => {
    child.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      reject(new Error(code === 'ENOENT' ? `There is no command "${command}".` : message)),
    );
    child.on('exit', (code, signal) => {
      if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
      resolve(code ?? 128 + constants.signals[signal!]);
    });
  });
}
