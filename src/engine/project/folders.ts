import { existsSync } from 'node:fs';
import path from 'node:path';
import { readText } from '../text/read-text';

/** A folder, then each that holds it. */
export function foldersUpFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** Nothing for a file that is missing or cannot be read. */
export function readOrNothing(file: string): string | undefined {
  try {
    return existsSync(file) ? readText(file).text : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing for a file that is missing or malformed. */
export function readJson<Shape>(file: string): Shape | undefined {
  try {
    return (JSON.parse(readOrNothing(file) ?? 'null') as Shape | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export const findPnpFolder = (root: string): string | undefined =>
  foldersUpFrom(root).find((folder) => existsSync(path.join(folder, '.pnp.cjs')));
