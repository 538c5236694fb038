import { createRequire } from 'node:module';
import path from 'node:path';

/** The package.json of a package, as a folder sees it. */
export function manifestOf(name: string, folder: string): string | undefined {
  try {
    return createRequire(path.join(folder, 'package.json')).resolve(`${name}/package.json`);
  } catch {
    return undefined;
  }
}
