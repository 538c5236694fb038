// TypeScript that is CommonJS imports by `require`, so a program's hooks on that see its imports.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import type { Resolution } from '../../protocol/worker-messages';
import { isObject } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { commonJs, isHook } from '../packages/node-modules';
import { importedFiles } from '../packages/packages';
import { moduleCache } from '../packages/registry';
import { resolve } from '../packages/resolutions';
import { hookFor } from './extensions';
import type { Unit } from './unit';

const { readFileSync, statSync } = fs;
/** A larger entry is a bundle, and too slow to search. */
const MAX_ENTRY_BYTES = 200_000;

/** So that a package with two builds does not come to be loaded as both. */
const requiredFiles = new Set<string>();

const isTaught = (file: string): boolean =>
  !/\.([cm]?[jt]sx?|json|node)$/.test(file) && !!commonJs._extensions[path.extname(file)];

const parentUsers = new Map<string, boolean>();

/** A package that loads files for its caller finds that in `module.parent`, which only `require` sets. */
function asksForParent(file: string): boolean {
  if (!parentUsers.has(file)) {
    const size = /\.c?js$/.test(file) && statSync(file, { throwIfNoEntry: false })?.size;
    parentUsers.set(
      file,
      !!size && size < MAX_ENTRY_BYTES && readFileSync(file).includes('module.parent'),
    );
  }
  return parentUsers.get(file)!;
}

function isWatched(from: Unit, { kind, file }: Resolution): boolean {
  if (from.hasOwnRequire || isHook(Module.prototype.require) || isHook(commonJs._load)) return true;
  if (file === undefined) return false;
  if (kind === 'source') return !!hookFor(file);
  return requiredFiles.has(file) || isTaught(file) || (kind === 'package' && asksForParent(file));
}

/** What `require` gives, unless it cannot load the module. */
export function tryRequire(from: Unit, specifier: string): { exports: unknown } | undefined {
  try {
    return { exports: from.module.require(specifier) };
  } catch (error) {
    const code = isObject(error) && dataOf(error, 'code');
    if (
      /^ERR_(REQUIRE_(ESM|ASYNC_MODULE|CYCLE_MODULE)|PACKAGE_PATH_NOT_EXPORTED)/.test(String(code))
    )
      return undefined;
    throw error;
  }
}

/** Nothing if no hook is watching, or if the import is to go its usual way after all. */
export function importByRequire(
  from: Unit,
  specifier: string,
  found: Resolution,
): { exports: unknown } | undefined {
  if (!from.importsByRequire || !isWatched(from, found)) return undefined;
  // What a toolchain has made of a specifier, `require` would not find.
  if (found.kind === 'refused' || ('query' in found && found.query)) return undefined;
  const { kind, file } = resolve(specifier, from, 'require');
  if (kind !== found.kind || (kind !== 'package' && file !== found.file)) return undefined;
  const required = tryRequire(from, specifier);
  if (!required || file === found.file || !file || !found.file) return required;
  if (moduleCache[file]?.exports !== required.exports) return required;
  if (importedFiles.has(found.file)) return undefined;
  requiredFiles.add(found.file);
  return required;
}
