// Loads oxc's bindings without its JavaScript wrappers, which cost more to load than they do.
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Parser from 'oxc-parser';
import type * as Resolver from 'oxc-resolver';
import type * as Transform from 'oxc-transform';

interface RawParseResult {
  /** JSON. Each field is built when read, and can be read once. */
  program: string;
  comments: Parser.Comment[];
  errors: Parser.OxcError[];
}

interface Bindings {
  parser: { parseSync(file: string, text: string, options: Parser.ParserOptions): RawParseResult };
  transform: Pick<typeof Transform, 'transformSync'>;
  resolver: Pick<typeof Resolver, 'ResolverFactory'>;
}

const load = createRequire(__filename);
const loaded: Partial<Bindings> = {};

function platformTriple(): string {
  const { platform, arch } = process;
  if (platform === 'win32') return `win32-${arch}-msvc`;
  if (platform !== 'linux') return `${platform}-${arch}`;
  const isMusl = existsSync('/etc/alpine-release') || (!existsSync('/etc/ld.so.conf') && hasMusl());
  return `linux-${arch}-${isMusl ? 'musl' : 'gnu'}${arch === 'arm' ? 'eabihf' : ''}`;
}

const hasMusl = (): boolean =>
  existsSync('/lib') && readdirSync('/lib').some((name) => name.startsWith('ld-musl-'));

function loadBinding(name: keyof Bindings): unknown {
  const triple = platformTriple();
  const shipped = path.join(__dirname, 'bindings', name);
  const native = [`${shipped}.${triple}.node`, `@oxc-${name}/binding-${triple}`];
  const reasons: string[] = [];
  // The resolver's WebAssembly build sees POSIX paths only.
  const portable = name === 'resolver' ? [] : [`${shipped}.wasi.cjs`];
  for (const id of [...(process.env.GLOSS_WASM ? [] : native), ...portable]) {
    try {
      return load(id);
    } catch (error) {
      reasons.push(String(error).split('\n')[0] ?? '');
    }
  }
  throw new Error(`No oxc ${name} loads on ${triple}; reinstall Gloss. ${reasons.join(' ')}`);
}

export function oxc<Name extends keyof Bindings>(name: Name): Bindings[Name] {
  return (loaded[name] ??= loadBinding(name) as Bindings[Name]) as Bindings[Name];
}
