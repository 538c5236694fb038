// The worker's entry.
import { OLDEST_NODE, TOO_OLD } from '../protocol/limits';
import { nameConsole } from '../system/console-title';
import { loadRuntime } from './load-runtime';

if (parseInt(process.versions.node) < OLDEST_NODE) {
  process.stderr.write(`${TOO_OLD} ${process.version}\n`);
  process.exit(1);
}

nameConsole();
loadRuntime();
