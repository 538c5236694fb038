import * as path from 'node:path';
import { foldersUpFrom } from '../../engine/project/folders';
import {
  has,
  manifestOf,
  packageToolOf,
  type PackageTool,
} from '../../engine/project/package-tool';
import { isPackageName } from './package-name';

export interface InstallPlan {
  tool: PackageTool;
  args: string[];
  folder: string;
}

/**
 * How to add a package to the nearest package around `file`. With no such file or package, it goes
 * into `fallback`, by npm.
 */
export function planInstall(name: string, file: string | undefined, fallback: string): InstallPlan {
  if (!isPackageName(name)) throw new Error(`“${name}” is not the name of a package.`);
  const folder = file && foldersUpFrom(path.dirname(file)).find(isPackage);
  // Without a prefix, npm would install into any folder above that has node_modules.
  if (!folder)
    return { tool: 'npm', args: ['install', name, '--prefix', fallback], folder: fallback };
  const tool = packageToolOf(folder);
  const args = tool === 'npm' ? ['install', name] : ['add', ...rootFlags(tool, folder), name];
  return { tool, args, folder };
}

/** The arguments that carry a plan out from any working folder. */
export function argsFromAnywhere({ tool, args, folder }: InstallPlan): string[] {
  if (args.includes('--prefix')) return args;
  // Yarn takes its flag only before the command, and Bun only after it.
  if (tool === 'yarn') return ['--cwd', folder, ...args];
  return [...args, { npm: '--prefix', pnpm: '--dir', bun: '--cwd' }[tool], folder];
}

/** A package.json that holds only `type` marks a folder's module format, and is no package. */
function isPackage(folder: string): boolean {
  return has(folder, 'package.json') && Object.keys(manifestOf(folder)).join() !== 'type';
}

/** pnpm and Yarn 1 add nothing to the root of a monorepo without a flag, which later Yarns refuse. */
function rootFlags(tool: PackageTool, folder: string): string[] {
  if (tool === 'pnpm' && has(folder, 'pnpm-workspace.yaml')) return ['--workspace-root'];
  const { workspaces, packageManager } = manifestOf(folder);
  if (tool !== 'yarn' || !workspaces) return [];
  const isYarn1 =
    typeof packageManager === 'string'
      ? packageManager.startsWith('yarn@1.')
      : !has(folder, '.yarnrc.yml');
  return isYarn1 ? ['--ignore-workspace-root-check'] : [];
}
