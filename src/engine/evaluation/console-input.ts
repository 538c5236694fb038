// A console's input is a small document of its own, which runs in another's scope.
import path from 'node:path';
import type { Entered } from '../api/console-types';
import { Document } from '../documents/document';
import { languageOf } from '../project/traits';
import type { Session } from '../session/session';
import type { Workspace } from '../workspace';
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

export const PLAIN: Entered['prints'] = {
  form: 'value',
  depth: 2,
  showsHidden: false,
  hasColours: false,
  width: 80,
};
