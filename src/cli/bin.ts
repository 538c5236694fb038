#!/usr/bin/env node
// The `gloss` command. `gloss dev` starts its command at once, and the engine loads beside that.
import { createRequire } from 'node:module';
import path from 'node:path';
import { runDev } from './run-dev';

const [command, separator, ...operands] = process.argv.slice(2);
if (command === 'dev' && (separator === undefined || separator === '--'))
  runDev(operands).then(
    (code) => (process.exitCode = code),
    ({ message }: Error) => {
      process.stderr.write(`gloss: ${message}\n`);
      process.exitCode = 2;
    },
  );
else createRequire(__filename)(path.join(__dirname, 'commands.js'));
