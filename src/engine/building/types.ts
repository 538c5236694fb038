// The two things that tsc's output takes from other files' types: decorator metadata, and `const enum`s.
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import type { Dialect } from '../../protocol/code';
import type { TypeFacts } from '../../protocol/compiler-messages';
import type { Document } from '../documents/document';
import { typeFactsCached } from '../processes/compile-cache';
import { readOrNothing } from '../project/folders';
import type { BuildContext } from './context';

const DECORATOR = /(^|[(,;{}]|\bexport|\bdefault)\s*@[\w($]/m;
const CONST_ENUM = /\bconst\s+enum\s/;
const MAX_FOLDERS = 2000;
/** A mistyped name asks too, so a project's folders are listed at most this often. */
const LISTING_MS = 3000;

/** `compiled` is the part of the text that is being compiled. */
export async function factsFor(
  { file }: Document,
  { text, compiled = text, dialect }: { text: string; compiled?: string; dialect: Dialect },
  { configuration, compiler }: BuildContext,
): Promise<TypeFacts | undefined> {
  const isTypeScript = dialect.language.startsWith('ts');
  // Angular's injector is told of classes alone.
  if (!isTypeScript || !dialect.decoratorMetadata || dialect.injectsByType) return undefined;
  const hasImport = /\bimport\b/.test(compiled);
  if (!DECORATOR.test(hasImport ? text : compiled)) return undefined;
  const config = configuration.tsconfigOf(file);
  const request = { file, text, tsconfig: config?.file };
  // What is being typed is not worth keeping.
  if (compiled !== text) return (await compiler.call('typeFacts', request)).facts;
  return typeFactsCached(compiler, request, config?.options ?? {});
}

async function listDeclarationFiles(root: string): Promise<string[]> {
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const found = path.join(folder, entry.name);
      if (/\.d\.[cm]?ts$/.test(entry.name)) files.push(found);
      else if (
        entry.isDirectory() &&
        !/^(\.|node_modules$)/.test(entry.name) &&
        folders.length < MAX_FOLDERS
      )
        folders.push(found);
    }
  }
  return files;
}

export class DeclaredEnums {
  private listing: { root: string; time: number; texts: Promise<[string, string][]> } | undefined;

  constructor(private readonly context: BuildContext) {}

  /** Its members as JSON. It is asked for only once a name has proved to have no value. */
  async find(file: string, name: string): Promise<string | undefined> {
    const { configuration, compiler, documents } = this.context;
    const { text } = this.context.read(documents.at(file));
    const word = new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}(?![\\w$])`);
    const config = configuration.tsconfigOf(file);
    const request = { file, text, tsconfig: config?.file, name };
    const isImported = text.match(/\bimport\s[^'"]*['"]/g)?.some((each) => word.test(each));
    const declaring =
      config && !isImported ? await this.declaringIn(path.dirname(config.file)) : [];
    const ambient = declaring.flatMap(([each, declared]) => (word.test(declared) ? each : []));
    const isPossible =
      isImported || ambient.length > 0 || (/\bdeclare\s/.test(text) && CONST_ENUM.test(text));
    return isPossible ? compiler.call('declaredEnum', { ...request, ambient }) : undefined;
  }

  /** The declaration files that have a `const enum`, with their texts. */
  private declaringIn(root: string): Promise<[string, string][]> {
    if (this.listing?.root !== root || Date.now() - this.listing.time > LISTING_MS) {
      const texts = listDeclarationFiles(root).then((files) =>
        files
          .map((each): [string, string] => [each, readOrNothing(each) ?? ''])
          .filter(([, text]) => CONST_ENUM.test(text)),
      );
      this.listing = { root, time: Date.now(), texts };
    }
    return this.listing.texts;
  }
}
