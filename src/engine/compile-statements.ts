// Compiles some of a file's statements into one chunk.
import type { Statement, SyntaxProblem } from '../protocol/code';
import { SEPARATOR } from '../protocol/marks';
import type { IdentifiedChunk } from '../protocol/worker-messages';
import type { Document } from './document';
import { unneededImports } from './needed-declarations';
import { spotIn, type Piece, type Placements, type Spot } from './placements';
import type { Snippet } from './text/snippet';
import type { Workspace } from './workspace';

export interface Selected {
  document: Document;
  text: string;
  /** All of the file's statements. */
  statements: readonly Statement[];
  running: readonly { statement: Statement; snippet: Snippet }[];
  isWholeFile: boolean;
}

export async function compileStatements(
  { document, text, statements, running, isWholeFile }: Selected,
  workspace: Workspace,
  placements: Placements,
): Promise<{ chunk: IdentifiedChunk } | { problem: SyntaxProblem; spot: Spot | undefined }> {
  const traits = workspace.traitsOf(document, text);
  const { dialect, format } = traits;
  let joined = '';
  const pieces: Piece[] = running.map(({ statement, snippet }) => {
    joined += statement.needsParentheses ? `${SEPARATOR}(` : SEPARATOR;
    const start = joined.length;
    joined += `${snippet.source}\n${statement.needsParentheses ? ');' : ';'}`;
    return { snippet, start };
  });
  const [first] = statements;
  const isModule = statements.some(({ isModular }) => isModular);
  const isStrict =
    traits.isStrict ||
    isModule ||
    (!!first && /^(['"])use strict\1/.test(text.slice(first.start, first.end)));
  const unneeded = dialect.keepsImports
    ? []
    : unneededImports(
        running.map(({ statement }) => statement),
        statements,
        isWholeFile,
      );
  const compiled = await workspace.compiler.call('compile', {
    text: joined,
    dialect,
    isStrict,
    picked: { unneededImports: unneeded },
  });
  if ('error' in compiled)
    return { problem: compiled.error, spot: spotIn(document, pieces, compiled.error.offset) };
  const id = placements.add(document, compiled.chunk, joined, pieces);
  const isTypeScript = dialect.language.startsWith('ts');
  return { chunk: { ...compiled.chunk, id, file: document.file, format, isTypeScript, isModule } };
}
