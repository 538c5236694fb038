// Reads the tsconfig and package.json that govern a file, and notices when they change.
import path from 'node:path';
import {
  createFilesMatcher,
  createPathsMatcher,
  parseTsconfig,
  type TsConfigJson,
  type TsConfigResult,
} from 'get-tsconfig';
import type { Format } from '../../protocol/compiler-messages';
import { readText, stampOf } from '../text/read-text';
import { foldersUpFrom, readJson } from './folders';
import { jsonProblem } from './json-problem';

export interface Tsconfig {
  file: string;
  options: TsConfigJson.CompilerOptions;
  /** What `paths` and `baseUrl` make of a specifier. */
  aliasesOf(specifier: string): string[];
  includes(file: string): boolean;
  references: string[];
  /** Where it, or what it extends, is not valid JSON. What could be read of it still counts. */
  problem?: string;
}

/**
 * get-tsconfig asks its cache before it reads a file. This one always has the answer, which is how
 * it comes to read UTF-16, and how Gloss learns which files were read.
 */
class Reader extends Map<string, string> {
  constructor(private readonly read: (file: string) => string) {
    super();
  }

  override get(key: string): string | undefined {
    const file = /^readFileSync:(.*):utf8$/.exec(key)?.[1];
    return file === undefined ? super.get(key) : this.read(file);
  }
}

export class Configuration {
  private readonly stamps = new Map<string, string>();
  private readonly tsconfigs = new Map<string, Tsconfig | undefined>();
  private readonly formats = new Map<string, Format>();

  constructor(private readonly warn: (message: string) => void) {}

  /** Notices files that have changed, and says whether code may now compile differently. */
  refresh(): boolean {
    const changed = [...this.stamps]
      .filter(([file, id]) => stampOf(file).id !== id)
      .map(([file]) => file);
    if (!changed.length) return false;
    const formats = (): string => changed.map((file) => this.formatIn(path.dirname(file))).join();
    const before = formats();
    for (const file of changed) this.stamps.set(file, stampOf(file).id);
    this.tsconfigs.clear();
    this.formats.clear();
    // Installing a package rewrites package.json, which is no reason to lose every module's state.
    return changed.some((file) => path.basename(file) !== 'package.json') || before !== formats();
  }

  /** The nearest one or, where that only gathers references, the one of those that has the file. */
  tsconfigOf(file: string): Tsconfig | undefined {
    for (const folder of foldersUpFrom(path.dirname(file))) {
      if (path.basename(folder) === 'node_modules') break;
      const nearest =
        this.load(path.join(folder, 'tsconfig.json')) ??
        this.load(path.join(folder, 'jsconfig.json'));
      if (!nearest) continue;
      const referenced = new Set(nearest.references);
      for (const reference of referenced) {
        const config = this.load(reference);
        if (config?.includes(file)) return config;
        for (const next of config?.references ?? []) referenced.add(next);
      }
      return nearest;
    }
    return undefined;
  }

  formatOf(file: string): Format {
    if (/\.m[jt]s$/.test(file)) return 'module';
    return /\.c[jt]s$/.test(file) ? 'commonjs' : this.formatIn(path.dirname(file));
  }

  private formatIn(folder: string): Format {
    let format = this.formats.get(folder);
    if (format) return format;
    const manifest = path.join(folder, 'package.json');
    if (this.exists(manifest)) {
      const fields = readJson<{ type?: string }>(manifest);
      const problem = !fields && jsonProblem(manifest);
      if (problem) this.warn(`${problem} It is ignored.`);
      format = fields?.type === 'module' ? 'module' : 'either';
    } else
      format = path.dirname(folder) === folder ? 'either' : this.formatIn(path.dirname(folder));
    this.formats.set(folder, format);
    return format;
  }

  private exists(file: string): boolean {
    if (!this.stamps.has(file)) this.stamps.set(file, stampOf(file).id);
    return this.stamps.get(file) !== '';
  }

  private load(file: string): Tsconfig | undefined {
    if (!this.tsconfigs.has(file))
      this.tsconfigs.set(file, this.exists(file) ? this.parse(file) : undefined);
    return this.tsconfigs.get(file);
  }

  private parse(file: string): Tsconfig | undefined {
    let problem: string | undefined;
    const read = (each: string): string => {
      if (!this.exists(each)) return '';
      problem ??= jsonProblem(each, true);
      return readText(each).text;
    };
    const readAlone = (each: string): string =>
      read(each).replace(/"extends"(?=\s*:)/, '"ignored"');
    for (const reader of [read, readAlone]) {
      try {
        const config = parseTsconfig(file, new Reader(reader));
        if (problem) this.warn(`${problem} Some of its options may be lost.`);
        return { ...describe({ path: file, config }), problem };
      } catch (error) {
        const outcome = reader === read ? 'What it extends is ignored.' : 'It is ignored.';
        this.warn(
          `${file} cannot be read in full: ${problem ?? (error as Error).message} ${outcome}`,
        );
      }
    }
    return undefined;
  }
}

function describe(result: TsConfigResult): Tsconfig {
  const folder = path.dirname(result.path);
  const { compilerOptions: options = {}, references = [] } = result.config;
  const matchPaths = createPathsMatcher(result);
  let matchFiles: ReturnType<typeof createFilesMatcher> | undefined;
  return {
    file: result.path,
    options,
    aliasesOf: (specifier) => matchPaths?.(specifier).map((each) => path.resolve(each)) ?? [],
    includes: (file) => !!(matchFiles ??= createFilesMatcher(result))(file),
    references: references.map((reference) =>
      path.resolve(folder, reference.path, reference.path.endsWith('.json') ? '' : 'tsconfig.json'),
    ),
  };
}
