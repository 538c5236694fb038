// Completes the string that names a module or a file.
import { readdir } from 'node:fs/promises';
import { builtinModules } from 'node:module';
import path from 'node:path';
import type { Completion } from '../api/console-types';
import { foldersUpFrom } from '../project/folders';

const OPEN_STRING =
  /(?:\b(fs(?:\.promises)?\.\w+\(|require\(|import\(?|from)\s*)['"`]([^'"`\\\n]*)$/;

/** A folder's name ends with a slash, unless it is a package's. */
async function namesIn(folder: string, holdsPackages = false): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  return entries.map((entry) => {
    const goesOn = holdsPackages ? entry.name.startsWith('@') : entry.isDirectory();
    return goesOn ? `${entry.name}/` : entry.name;
  });
}

async function modulesIn(folder: string, from: string): Promise<string[]> {
  if (folder.startsWith('.') || path.isAbsolute(folder)) return namesIn(path.resolve(from, folder));
  const core = builtinModules
    .flatMap((name) => (name.startsWith('node:') ? name : [name, `node:${name}`]))
    .filter((name) => name.startsWith(folder) && !/^(node:)?_/.test(name))
    .map((name) => name.slice(folder.length))
    .filter((name) => !name.includes('/'));
  const installed = foldersUpFrom(from).map((each) =>
    namesIn(path.join(each, 'node_modules', folder), /^(@[^/]*\/)?$/.test(folder)),
  );
  return [...core, ...(await Promise.all(installed)).flat()];
}

/** Modules are found from the scope's file, and files from the working folder. */
export async function completePath(
  text: string,
  { scopeFile, cwd }: { scopeFile: string; cwd: string },
): Promise<{ prefix: string; completions: Completion[] }> {
  const [, call, typed = ''] = OPEN_STRING.exec(text) ?? [];
  if (!call) return { prefix: '', completions: [] };
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const prefix = typed.slice(folder.length);
  const names = call.startsWith('fs.')
    ? await namesIn(path.resolve(cwd, folder))
    : await modulesIn(folder, path.dirname(scopeFile));
  const fitting = names.filter((name) => name.startsWith(prefix) && (prefix || name[0] !== '.'));
  return { prefix, completions: Array.from(new Set(fitting), (name) => ({ name })) };
}
