import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export const PLUGIN = { name: 'gloss-typescript-plugin', version: '1.0.0' };

/** TypeScript's server loads a plugin only by name, from the extension's node_modules. */
export function writePluginPackage(extension) {
  const folder = path.join(extension, 'node_modules', PLUGIN.name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, 'package.json'), JSON.stringify(PLUGIN));
  const entry = "module.exports = require('../../dist/typescript-plugin.js').default;\n";
  writeFileSync(path.join(folder, 'index.js'), entry);
}
