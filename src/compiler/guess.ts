import type { Statement } from '../protocol/code';
import type { CompileRequest, CompilerOperations, Guess } from '../protocol/compiler-messages';
import { pickedScript } from '../protocol/picked-script';
import { compile } from './compile';

/** A wrong guess keeps the right request waiting. */
const LONGEST = 4000;

export function guess(
  { text, statements }: { text: string; statements: readonly Statement[] },
  { span, dialect, isStrict }: Parameters<CompilerOperations['guess']>[0],
): Guess | undefined {
  const picked = statements.filter(({ start, end, kind }) =>
    span.start === span.end
      ? start <= span.start && span.start <= end
      : span.start <= start && end <= span.end + 1 && kind !== 'type',
  );
  const isPlain = picked.every(({ error, watches, hasJsx }) => !error && !watches && !hasJsx);
  if (!picked.length || !isPlain || picked.at(-1)!.end - picked[0]!.start > LONGEST)
    return undefined;
  const { script } = pickedScript(
    picked.map(({ start, end }) => ({ source: text.slice(start, end) })),
  );
  // In the order of the engine's keys.
  const request: CompileRequest = {
    text: script,
    dialect,
    isStrict: isStrict || statements.some(({ isModular }) => isModular),
    forwards: false,
    picked: { unneededImports: [], watches: [], isLive: false },
  };
  return { request: JSON.stringify(request), compiled: compile(request) };
}
