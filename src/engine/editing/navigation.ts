// Where an editor's cursor goes next, and what is around it.
import type { Span } from '../api/public-types';
import type { Source } from '../api/source-types';
import { cellAt, statementAt } from '../documents/picking';
import { codeOf, isMarkdown } from '../markdown/code-of';
import { runnableFences } from '../markdown/fences';
import type { Workspace } from '../workspace';

export async function nextStatement(
  workspace: Workspace,
  source: Source,
  offset: number,
): Promise<number | undefined> {
  const { text, language } = codeOf(source);
  const document = workspace.documents.named(source.file);
  document.language = language ?? document.language;
  const statements = await workspace.outlineOf(document, text).catch(() => []);
  const from = statementAt(statements, text, offset)?.end ?? offset;
  return statements.find(({ start }) => start >= from)?.start;
}

export function cellOrFenceAt(source: Source, offset: number): Span {
  if (!isMarkdown(source)) return cellAt(source.text, offset);
  const fence = runnableFences(source.text).find(
    ({ whole }) => whole.start <= offset && offset < whole.end,
  );
  return { start: fence?.start ?? offset, end: fence?.end ?? offset };
}
