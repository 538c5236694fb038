// Reads a package's file as Node's ES loader would: its format, and what it exports if it is CommonJS.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { process } from '../host/node';
import type { CommonJs } from './commonjs';

const { readFileSync, statSync, existsSync } = fs;
const DETECTS_MODULES = !!process.features.require_module;

export interface PackageFile {
  text: string;
  /** Nothing for what is left to Node. */
  format: 'module' | 'commonjs' | 'json' | undefined;
  /** V8's compiled form of an ES module. */
  cachedData?: Buffer;
  names?: Set<string>;
}

export class PackageFiles {
  private readonly files = new Map<string, PackageFile & { stamp: string }>();
  private readonly typeOfFolder = new Map<string, unknown>();

  constructor(private readonly commonJs: CommonJs) {}

  /** Nothing if there is no such file. */
  read(file: string): PackageFile | undefined {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    const stamp = `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
    let known = this.files.get(file);
    if (known?.stamp === stamp) return known;
    const text = /\.([cm]?js|json)$/.test(file) ? readFileSync(file, 'utf8') : '';
    this.files.set(file, (known = { stamp, text, format: this.formatOf(file, text) }));
    return known;
  }

  /** The names that Node finds in the text of a CommonJS module. */
  namesOf(file: string): Set<string> {
    const found = this.read(file);
    if (found?.names || found?.format !== 'commonjs') return found?.names ?? new Set();
    const names = (found.names = new Set());
    const { parse } = require('cjs-module-lexer') as typeof import('cjs-module-lexer');
    const { exports = [], reexports = [] } = attempt(() => parse(found.text)) ?? {};
    for (const name of exports) names.add(name);
    for (const specifier of reexports) {
      const other = attempt(() => createRequire(file).resolve(specifier));
      if (other && path.isAbsolute(other)) for (const name of this.namesOf(other)) names.add(name);
    }
    return names;
  }

  private formatOf(file: string, text: string): PackageFile['format'] {
    const extension = path.extname(file);
    if (extension !== '.js')
      return ({ '.mjs': 'module', '.cjs': 'commonjs', '.json': 'json' } as const)[extension];
    const type = this.typeOf(path.dirname(file));
    if (type === 'module' || type === 'commonjs') return type;
    return !DETECTS_MODULES || this.commonJs.compile(file, text) ? 'commonjs' : 'module';
  }

  private typeOf(folder: string): unknown {
    if (this.typeOfFolder.has(folder)) return this.typeOfFolder.get(folder);
    const manifest = path.join(folder, 'package.json');
    const parent = path.dirname(folder);
    const isTop = parent === folder || path.basename(parent) === 'node_modules';
    const type = existsSync(manifest)
      ? attempt(() => (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: unknown }).type)
      : isTop
        ? undefined
        : this.typeOf(parent);
    this.typeOfFolder.set(folder, type);
    return type;
  }
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
