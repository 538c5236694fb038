// Decides which packages Vite has to build. Node loads the others, which is far quicker.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { packageAround } from '../protocol/packages';
import type { Matcher, ResolvedConfig } from './vite-types';

/** Their builds for Node cannot mount a component, and have no reactivity. */
const SIDED = ['svelte', 'solid-js', 'esm-env'];

const MODULE_SYNTAX =
  /(^|[;}])\s*(import\s*[\w{*"'][^(]|export\s*(\{|\*|default\b|const\b|let\b|var\b|(async )?function\b|class\b))/m;

function read(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

export const isEsModule = (file: string): boolean =>
  file.endsWith('.mjs') || (!file.endsWith('.cjs') && MODULE_SYNTAX.test(read(file)));

/** Many a package looks whether there is an `import.meta.env`, and does well without. */
const needsMetaEnv = (text: string): boolean =>
  text.includes('import.meta.env.') && !/import\.meta\.env\s*(\?|&&|[!=]=)/.test(text);

function matches(name: string, matcher: Matcher): boolean {
  if (typeof matcher !== 'string') return name.search(matcher) >= 0;
  const [start = '', ...rest] = matcher.split('*');
  return rest.length ? name.startsWith(start) && name.endsWith(rest.at(-1)!) : name === matcher;
}

export class Packages {
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly config: ResolvedConfig) {}

  needsBuild(file: string): boolean {
    const found = packageAround(file);
    if (!found) return true;
    let verdict = this.verdicts.get(found.folder);
    if (verdict === undefined) this.verdicts.set(found.folder, (verdict = this.judge(found)));
    return verdict || needsMetaEnv(read(file));
  }

  /** Node would give a package its own idea of a peer, and the program would have two copies. */
  private judge({ name, folder }: { name: string; folder: string }): boolean {
    const { noExternal } = this.config.ssr;
    const named = [...SIDED, ...(typeof noExternal === 'boolean' ? [] : [noExternal ?? []].flat())];
    const aliases = this.config.resolve.alias.map(({ find }) => find);
    const manifest = read(path.join(folder, 'package.json')) || '{}';
    const { peerDependencies = {} } = JSON.parse(manifest) as { peerDependencies?: object };
    return (
      named.some((matcher) => matches(name, matcher)) ||
      Object.keys(peerDependencies).some((peer) =>
        [...SIDED, ...aliases].some((matcher) => matches(peer, matcher)),
      )
    );
  }
}
