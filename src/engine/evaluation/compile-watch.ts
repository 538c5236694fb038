import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { Document } from '../documents/document';
import type { Placements } from '../documents/placements';
import { Snippet } from '../text/snippet';
import { TrackedText } from '../text/tracked-text';
import type { Workspace } from '../workspace';
import { compileStatements } from './compile-statements';

/** For a watch or a condition, which is read in a document's scope and stands in no file. */
export async function compileWatch(
  workspace: Workspace,
  document: Document,
  watch: string,
  placements: Placements,
): Promise<IdentifiedChunk> {
  const { dialect } = workspace.traitsOf(document, document.now.text);
  const [statement, ...more] = await workspace.compiler.call('outlineSelection', {
    text: watch,
    dialect,
  });
  if (statement?.error) throw new Error(`SyntaxError: ${statement.error.message}`);
  if (statement?.kind !== 'expression' || statement.isModular || more.length)
    throw new Error('A watch is one expression, with no await.');
  const home = new TrackedText();
  home.set(watch);
  const running = [{ statement, snippet: new Snippet(home, home.now, statement) }];
  const compiled = await compileStatements(
    { document, text: document.now.text, statements: [], running, isWholeFile: false },
    workspace,
    placements,
  );
  if ('problem' in compiled) throw new Error(`SyntaxError: ${compiled.problem.message}`);
  return compiled.chunk;
}
