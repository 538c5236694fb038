// Compiles some of a file's statements into one chunk.
import type { Statement, SyntaxProblem, Watch } from '../../protocol/code';
import type {
  CompileRequest,
  FileTraits,
  Guess,
  IdentifiedChunk,
} from '../../protocol/compiler-messages';
import { pickedScript } from '../../protocol/picked-script';
import type { StatementToRun } from '../../protocol/worker-messages';
import { buildStatements, type StatementsBuild } from '../building/build-statements';
import type { BuildContext } from '../building/context';
import { isRuneModule, namesIn } from '../building/region-text';
import type { Surroundings } from '../building/surroundings';
import { factsFor } from '../building/types';
import type { Document } from '../documents/document';
import { unneededImports } from '../documents/needed-declarations';
import { spotIn, type Piece, type Placements, type Spot } from '../documents/placements';
import { asksForDom } from '../project/traits';
import type { Snippet } from '../text/snippet';
import { compileUnlessKnown } from './recent-compiles';

export interface Selected {
  document: Document;
  text: string;
  /** All of the file's statements. */
  statements: readonly Statement[];
  running: readonly { statement: Statement; snippet: Snippet }[];
  isWholeFile: boolean;
  isLive?: boolean;
  records?: boolean;
  /** The scope that they run in, where that is not their document's. */
  scopeFile?: string;
  /** Whether they are strict, where their file does not decide that. */
  isStrict?: boolean;
  /** Without them, no toolchain has a say. */
  surroundings?: Surroundings;
  isInScope?(name: string): boolean;
  /** See `Building`. */
  isRenamed?: boolean;
  /** What the compiler has gone on to compile, unasked. It counts only if it is just what is asked. */
  guess?: Promise<Guess | undefined>;
}

export function modeOf(
  traits: FileTraits,
  text: string,
  statements: readonly Statement[],
): { isModule: boolean; isStrict: boolean } {
  const [first] = statements;
  const isModule = statements.some(({ isModular }) => isModular);
  const saysStrict = !!first && /^(['"])use strict\1/.test(text.slice(first.start, first.end));
  return { isModule, isStrict: traits.isStrict || isModule || saysStrict };
}

/** What the worker needs in order to give a statement its note. */
export const noteFormOf = ({
  kind,
  declares,
  watches,
}: Statement): Omit<StatementToRun, 'execution'> => ({
  kind,
  shows: kind === 'loop' || kind === 'other' ? [] : declares,
  ...(watches?.some(({ isResult, code }) => isResult && code) && { isQuiet: true }),
});

/** Rejects with a ToolchainFailure where they need a build that cannot be had. */
export async function compileStatements(
  selected: Selected,
  context: BuildContext,
  placements: Placements,
): Promise<
  { chunk: IdentifiedChunk; remark?: string } | { problem: SyntaxProblem; spot: Spot | undefined }
> {
  const {
    document,
    text,
    statements,
    running,
    isWholeFile,
    isLive = false,
    records,
    scopeFile,
    isStrict: saysStrict,
    surroundings,
    isInScope,
    isRenamed,
  } = selected;
  const traits = context.traitsOf(document, text);
  const { dialect, format } = traits;
  const picked = running.map(({ statement }) => statement);
  // A component's template uses imports too.
  const unneeded = dialect.keepsImports
    ? []
    : unneededImports(picked, statements, isWholeFile && !dialect.framework);
  const keptImports = picked
    .flatMap(({ kind, declares }) => (kind === 'import' ? declares : []))
    .filter((name) => !unneeded.includes(name));
  const { output, needsDom, remark }: StatementsBuild = surroundings
    ? await buildStatements(
        {
          document,
          dialect,
          text,
          statements,
          running: picked,
          isInScope,
          keptImports,
          isRenamed,
          runsEpilogue: isWholeFile && !isLive,
          surroundings,
        },
        context,
      )
    : { needsDom: false };
  const { script, spans } =
    output ??
    pickedScript(
      running.map(({ statement: { needsParentheses }, snippet: { source } }) => ({
        source,
        needsParentheses,
      })),
    );
  const watches: Watch[] = [];
  const pieces: Piece[] = running.map(({ statement, snippet }, at) => {
    const { start } = spans[at]!;
    for (const watch of statement.watches ?? []) {
      // The statement's own note shows as much.
      if (watch.isResult && !watch.code && !watch.isTiming) continue;
      watches.push({ ...watch, start: start + watch.start, end: start + watch.end });
    }
    return { snippet, start };
  });
  if (output) pieces.sort((a, b) => a.start - b.start);
  const { isModule, isStrict } = modeOf(
    { ...traits, isStrict: saysStrict ?? traits.isStrict },
    text,
    statements,
  );
  const request: CompileRequest = {
    text: script,
    built: output?.built,
    facts: output
      ? undefined
      : (await factsFor(document, { text, compiled: script, dialect }, context)).answer,
    dialect,
    isStrict,
    records: records || undefined,
    forwards: context.target.can.forwardCalls,
    picked: { unneededImports: unneeded, watches, isLive },
  };
  const compiled = await compileUnlessKnown(context.compiler, request, selected.guess);
  if ('error' in compiled)
    return { problem: compiled.error, spot: spotIn(document, pieces, compiled.error.offset) };
  // A router's plugin takes a route's server code out, or moves its component to another module.
  if (output && !isRenamed && !dialect.framework && !isRuneModule(document.file)) {
    const present = namesIn(compiled.chunk);
    const isLost = (name: string): boolean => !present.has(name) && !unneeded.includes(name);
    if (picked.some(({ declares }) => declares.some(isLost)))
      return compileStatements({ ...selected, isRenamed: true }, context, placements);
  }
  const id = placements.add(document, compiled.chunk, script, pieces);
  if (compiled.earlyError) {
    const spot = placements.spotOf({ chunk: id, offset: compiled.earlyError.offset });
    placements.remove(id);
    return { problem: compiled.earlyError, spot };
  }
  const isTypeScript = dialect.language.startsWith('ts');
  return {
    chunk: {
      ...compiled.chunk,
      id,
      file: scopeFile ?? document.file,
      format,
      isTypeScript,
      isModule,
      asksForDom: asksForDom(text),
      needsDom,
      metaEnv: output?.metaEnv,
    },
    remark,
  };
}
