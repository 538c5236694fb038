// `gloss start FILE [ARGS…]`. This very process becomes the application, so its streams, its signals
// and its exit code are its own.
import path from 'node:path';
import { enterApplication } from '../attach/enter-application';
import { variablesFrom } from '../engine/processes/launch';
import { realPathOf } from '../system/real-path';
import { existingFile, UsageError, type Flags } from './arguments';
import { warn } from './run-file';

export function startApplication([operand, ...args]: readonly string[], flags: Flags): void {
  if (operand === undefined) throw new UsageError('start takes a file.');
  const other = Object.keys(flags).find((flag) => flag !== 'env-file');
  if (other)
    throw new UsageError(`start takes no --${other}: it runs on this Node, with NODE_OPTIONS.`);
  const file = realPathOf(existingFile(operand));
  if (flags['env-file']) Object.assign(process.env, variablesFrom(flags['env-file']));
  process.argv.splice(1, Infinity, file, ...args);
  enterApplication(path.relative(realPathOf(process.cwd()), file), file).opened.catch(
    (error: Error) => warn(error.message),
  );
}
