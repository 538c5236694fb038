// The two things that tsc's output takes from other files' types: decorator metadata, and `const enum`s.
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import type { Dialect } from '../../protocol/code';
import type { TypeAnswer, TypedFile, TypeFacts } from '../../protocol/compiler-messages';
import type { Document } from '../documents/document';
import { typeFactsCached } from '../processes/compile-cache';
import { readOrNothing } from '../project/folders';
import type { BuildContext } from './context';

const DECORATOR = /(^|[(,;{}]|\bexport|\bdefault)\s*@[\w($]/m;
const CONST_ENUM = /\bconst\s+enum\s/;
const MAX_FOLDERS = 2000;
/** A mistyped name asks too, so a project's folders are listed at most this often. */
const LISTING_MS = 3000;

const NO_ANSWER = { answer: undefined, inputs: [], isComplete: true };

/** An editor's text of a file, where an import would get that and not the disk's. */
export function unsavedText(file: string, context: BuildContext): string | undefined {
  const document = context.documents.find(path.resolve(file));
  if (!document?.isUnsaved || !context.target.can.importUnsavedText) return undefined;
  const { text } = document.now;
  return text === readOrNothing(file) ? undefined : text;
}

/** Only an answer tells which files it needs, so it is asked again if one of those is unsaved. */
async function withUnsaved<Answer>(
  ask: (unsaved: TypedFile['unsaved']) => Promise<TypeAnswer<Answer>>,
  context: BuildContext,
): Promise<TypeAnswer<Answer>> {
  for (let unsaved: TypedFile['unsaved']; ;) {
    const found = await ask(unsaved);
    const more = found.inputs.flatMap((file) => {
      const text = unsaved?.[file] === undefined ? unsavedText(file, context) : undefined;
      return text === undefined ? [] : [[file, text] as const];
    });
    if (!more.length) return found;
    unsaved = { ...unsaved, ...Object.fromEntries(more) };
  }
}

/** `compiled` is the part of the text that is being compiled. */
export async function factsFor(
  { file, isLive }: Document,
  { text, compiled, dialect }: { text: string; compiled?: string; dialect: Dialect },
  context: BuildContext,
): Promise<TypeAnswer<TypeFacts | undefined>> {
  const { configuration, compiler } = context;
  const isTypeScript = dialect.language.startsWith('ts');
  // Angular's injector is told of classes alone.
  if (!isTypeScript || !dialect.decoratorMetadata || dialect.injectsByType) return NO_ANSWER;
  const isWhole = compiled === undefined || /\bimport\b/.test(compiled);
  if (!DECORATOR.test(isWhole ? text : compiled)) return NO_ANSWER;
  const config = configuration.tsconfigOf(file);
  const request = { file, text, tsconfig: config?.file };
  // What is being typed is not worth keeping.
  const isTyped = isLive || (compiled ?? text) !== text;
  return withUnsaved(
    (unsaved) =>
      unsaved || isTyped
        ? compiler.call('typeFacts', { ...request, unsaved })
        : typeFactsCached(compiler, request, config?.options ?? {}),
    context,
  );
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
  async find(file: string, name: string): Promise<TypeAnswer<string | undefined>> {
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
    if (!isPossible) return { ...NO_ANSWER, isComplete: false };
    return withUnsaved(
      (unsaved) => compiler.call('declaredEnum', { ...request, ambient, unsaved }),
      this.context,
    );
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
