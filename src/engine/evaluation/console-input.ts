// A console's input is a small document of its own, which runs in another's scope.
import path from 'node:path';
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { Entered } from '../api/console-types';
import { Document } from '../documents/document';
import type { Placements } from '../documents/placements';
import { languageOf } from '../project/traits';
import type { Session } from '../session/session';
import { Snippet } from '../text/snippet';
import type { Workspace } from '../workspace';
import { compileStatements } from './compile-statements';
import { Evaluation } from './evaluation';

export function entryDocument(
  name: string,
  { file, text }: Pick<Entered, 'file' | 'text'>,
): Document {
  // It stands beside its scope's file, and so has that file's tsconfig.
  const document = new Document(path.join(path.dirname(file), name), name);
  document.language = languageOf(file)?.endsWith('x') ? 'tsx' : 'ts';
  document.set(text);
  return document;
}

export function entryEvaluation(
  workspace: Workspace,
  document: Document,
  { file, text, prints, isStrict }: Entered,
  session: () => Promise<Session>,
): Evaluation {
  const home = workspace.documents.find(file) ?? workspace.documents.named(file);
  const selections = [{ start: 0, end: text.length }];
  return new Evaluation(
    workspace,
    document,
    { kind: 'console', selections, home, prints, isStrict },
    session,
  );
}

/** For a look at an input before it is entered. Nothing unless it is one expression, with no `await`. */
export async function compileExpression(
  workspace: Workspace,
  placements: Placements,
  { file, text, isStrict }: Omit<Entered, 'prints'>,
): Promise<IdentifiedChunk | undefined> {
  const document = entryDocument('REPL', { file, text });
  const { dialect } = workspace.traitsOf(document, text);
  const [found, ...more] = await workspace.compiler.call('outlineSelection', { text, dialect });
  if (found?.kind !== 'expression' || found.isModular || more.length) return undefined;
  const statement = { ...found, watches: undefined };
  const compiled = await compileStatements(
    {
      document,
      text,
      statements: [statement],
      running: [{ statement, snippet: new Snippet(document, document.now, statement) }],
      isWholeFile: false,
      scopeFile: workspace.documents.named(file).file,
      isStrict,
    },
    workspace,
    placements,
  );
  return 'chunk' in compiled ? compiled.chunk : undefined;
}

export const PLAIN: Entered['prints'] = {
  form: 'value',
  depth: 2,
  showsHidden: false,
  hasColours: false,
  width: 80,
};
