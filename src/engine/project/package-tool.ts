// Which package manager a project uses.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { foldersUpFrom } from './folders';

export type PackageTool = 'npm' | 'pnpm' | 'yarn' | 'bun';

const lockfiles: [name: string, tool: PackageTool][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['pnpm-workspace.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['package-lock.json', 'npm'],
  ['npm-shrinkwrap.json', 'npm'],
];

export function has(folder: string, name: string): boolean {
  return existsSync(path.join(folder, name));
}

export function manifestOf(folder: string): {
  packageManager?: unknown;
  workspaces?: unknown;
  scripts?: Record<string, unknown>;
} {
  try {
    // trimStart takes a byte-order mark away too.
    const text = readFileSync(path.join(folder, 'package.json'), 'utf8').trimStart();
    return { ...JSON.parse(text) };
  } catch {
    // The package manager explains a broken manifest better.
    return {};
  }
}

function toolOf(folder: string): PackageTool | undefined {
  const declared = /^(npm|pnpm|yarn|bun)(?:@|$)/.exec(String(manifestOf(folder).packageManager));
  if (declared) return declared[1] as PackageTool;
  return lockfiles.find(([name]) => has(folder, name))?.[1];
}

export const packageToolOf = (folder: string): PackageTool =>
  foldersUpFrom(folder).map(toolOf).find(Boolean) ?? 'npm';
