// The main module of a test runner's process: see host.ts.
import { createRequire } from 'node:module';
import path from 'node:path';

const { start } = createRequire(__filename)(
  path.join(__dirname, 'test-host.js'),
) as typeof import('./host');
// By then this module has loaded, and the runner's can be the main one.
setImmediate(start!);
