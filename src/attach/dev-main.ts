// Takes the place of an application's first file under `gloss dev`, and runs that as `gloss start` does.
import { createRequire } from 'node:module';
import path from 'node:path';
import { DEV_VARIABLE } from '../protocol/dev';
import { enterApplication } from './enter-application';
import { watcherOfProcess } from './watchers';

const { chosen } = createRequire(__filename)(
  path.join(__dirname, 'dev-preload.js'),
) as typeof import('./dev-preload');
const [file, run] = [chosen.file!, chosen.run!];

// Its own children run on plain Node.
const options = process.env.NODE_OPTIONS?.replace(run.option, '').trim();
if (options) process.env.NODE_OPTIONS = options;
else delete process.env.NODE_OPTIONS;
delete process.env[DEV_VARIABLE];

enterApplication(path.relative(run.root, file), file, {
  dev: run.pid,
  onLoad: watcherOfProcess(),
}).opened.catch((error: Error) => process.stderr.write(`gloss: ${error.message}\n`));
