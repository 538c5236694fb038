import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Entry from './typescript/entry';

export const loadTypeScript = (): typeof Entry =>
  createRequire(__filename)(path.join(__dirname, 'lower.js')) as typeof Entry;
