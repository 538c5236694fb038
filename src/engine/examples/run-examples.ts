import type { Run, Span } from '../api/public-types';
import type { CodeReader } from '../documents/code-reader';
import type { Document } from '../documents/document';
import type { EvaluationRequest } from '../evaluation/request';
import type { Margin } from '../margin/margin';
import { exampleComments } from './example-comments';

/** Runs each unit (a fence, or all of a script) in turn, and after an error goes on with the next statement. */
export async function runExamples(
  reader: CodeReader & { margin: Margin },
  document: Document,
  units: readonly Span[],
  evaluate: (request: EvaluationRequest) => Promise<Run>,
): Promise<Run[]> {
  const { text, lines } = document.now;
  const statements = await reader.outlineOf(document, text);
  const lastLines = new Set(statements.map(({ end }) => lines.lineAt(end - 1)));
  // A line inside a function or a loop has a value only under live mode's probes.
  const showsAll = (await exampleComments(reader, document)).some(
    ({ codeLine }) => !lastLines.has(codeLine),
  );
  const runs = [await evaluate({ kind: 'empty' })];
  if (runs[0]!.status === 'interrupted') return runs;
  for (const { start, end } of units) {
    for (
      let from: number | undefined = start;
      from !== undefined && text.slice(from, end).trim();
    ) {
      // After an edit, its offsets are those of a text that is gone.
      if (document.now.text !== text) return runs;
      const run = await evaluate({ kind: 'example', selections: [{ start: from, end }], showsAll });
      runs.push(run);
      if (run.status !== 'ok' && run.status !== 'error') return runs;
      const begun: number = from;
      const failed = reader.margin
        .tints(document)
        .find((tint) => tint.state === 'failed' && tint.start >= begun && tint.start < end);
      from = run.status === 'error' ? failed?.end : undefined;
    }
  }
  return runs;
}
