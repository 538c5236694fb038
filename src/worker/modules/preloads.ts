// Node runs what `-r` and `--import` lead to before Gloss is there, and never again.
import fs from 'node:fs';
import path from 'node:path';
import type { ModuleName } from '../../protocol/worker-messages';
import { remark } from '../../runtime/sites';
import { process } from '../host/node';
import { isPreloadedByImport } from '../packages/es-loader';
import { hasPreloads } from '../packages/node-modules';
import { moduleCache } from '../packages/registry';
import { load } from '../packages/resolutions';
import type { Origin } from './assets';
import { foreignEntry } from './require-cache';

const { readFileSync, statSync } = fs;
const startedAt = Date.now() - process.uptime() * 1000;
const required = new Set(hasPreloads ? Object.values(moduleCache) : []);

function hasChanged(module: ModuleName): boolean {
  const changedAt = statSync(module.file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  if (changedAt > startedAt) return true;
  const source = load(module, 'json', true);
  return 'text' in source && !readFileSync(module.file, 'utf8').endsWith(source.text);
}

/** Has the line that asks for such a file say what it gets. */
export function remarkOnPreload(module: ModuleName, { place, owner }: Origin): void {
  if (!hasPreloads || !place) return;
  const name = path.basename(module.file);
  const entry = foreignEntry(module);
  if (entry && required.has(entry) && hasChanged(module))
    remark(owner, `${name} has changed since Node preloaded it. Restart to load it again`, place);
  else if (!entry && isPreloadedByImport(module.file))
    remark(owner, `Node preloaded another copy of ${name}, which shares no state with this`, place);
}
