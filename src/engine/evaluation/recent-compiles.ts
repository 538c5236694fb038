// Spares a statement that is evaluated again, or whose compiling the compiler has guessed, its trip.
import type { Compiled, CompileRequest, Guess } from '../../protocol/compiler-messages';
import type { CompilerProcess } from '../processes/compiler-process';

const KEPT = 50;
const LONGEST = 10_000;

/** As JSON, both: a chunk's steps are changed as it is sent. */
const recent = new Map<string, string>();

export async function compileUnlessKnown(
  compiler: CompilerProcess,
  request: CompileRequest,
  guessed: Promise<Guess | undefined> | undefined,
): Promise<Compiled> {
  if (request.text.length > LONGEST || request.built) return compiler.call('compile', request);
  const key = JSON.stringify(request);
  const known = recent.get(key);
  if (known) return JSON.parse(known) as Compiled;
  const guess = await guessed;
  const compiled =
    guess?.request === key ? guess.compiled : await compiler.call('compile', request);
  if (recent.size >= KEPT) recent.delete(recent.keys().next().value!);
  recent.set(key, JSON.stringify(compiled));
  return compiled;
}
