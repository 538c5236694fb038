// Works out what to tell the worker about a live file's new text.
import type { Statement, SyntaxProblem } from '../../protocol/code';
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { LiveRequest, LiveStatementCode } from '../../protocol/worker-messages';
import { isRuneModule } from '../building/region-text';
import { enterSurroundings } from '../building/surroundings';
import { remarkOn } from '../components/remarks';
import type { Spot } from '../documents/placements';
import { compileStatements, modeOf, noteFormOf } from '../evaluation/compile-statements';
import { scriptedAnswers } from '../input/scripted-answers';
import { asksForDom } from '../project/traits';
import type { Session } from '../session/session';
import { Snippet, type Alignment } from '../text/snippet';
import { commonEnds } from '../text/text-diff';
import type { Snapshot } from '../text/tracked-text';
import type { Workspace } from '../workspace';
import type { LiveFile, LiveStatement } from './live-file';
import { identitiesOf, match } from './matching';

export interface Plan {
  request: Pick<LiveRequest, 'isFirst' | 'chunk' | 'edit' | 'stdin' | 'environment'>;
  /** Whether the edit reaches this old statement, or one that runs before it. */
  reaches(statement: LiveStatement): boolean;
  /** Makes the engine's side of it true. */
  commit(): void;
}

let lastId = 0;

function isAlike(old: LiveStatement, fresh: Statement, text: string): boolean {
  if (fresh.declares.length)
    return fresh.declares.some((name) => old.outline.declares.includes(name));
  const { written } = old.snippet;
  const { prefix, suffix } = commonEnds(written, text.slice(fresh.start, fresh.end));
  return prefix + suffix > written.length / 2;
}

function trace(statements: readonly LiveStatement[], chunk: IdentifiedChunk): void {
  for (const { statement: at, points = [] } of chunk.steps) {
    const statement = statements[at];
    if (statement && points.length)
      statement.traced = {
        chunk: chunk.id,
        points: [...(statement.traced?.points ?? []), ...points],
      };
  }
}

export async function planUpdate(
  live: LiveFile,
  { snapshot, outline }: { snapshot: Snapshot; outline: readonly Statement[] },
  workspace: Workspace,
  session: Session,
): Promise<Plan | { problem: SyntaxProblem; spot: Spot | undefined }> {
  const { document } = live;
  const { text } = snapshot;
  const traits = workspace.traitsOf(document, text);
  const answers = scriptedAnswers(text);
  const surroundings = await enterSurroundings(document, { text, statements: outline }, workspace);
  const { project, side, environment } = surroundings;
  const mode = JSON.stringify([
    project && [side, environment, workspace.configurationVersion],
    traits,
    modeOf(traits, text, outline).isStrict,
    asksForDom(text),
    document.recordsLive,
    answers,
  ]);
  const old = live.statements;
  const statements = document.inRunningOrder(
    outline.filter(({ kind }) => kind !== 'type'),
    text,
  );
  const identities = identitiesOf(statements, outline, traits.dialect, text);
  // Input cannot be put back in part, so a file that reads it runs from its start after any change.
  // Nor can a framework's signals, or the modules that a plugin imports on the file's behalf.
  const isReactive = !!traits.dialect.framework || isRuneModule(document.file);
  const runsWhole =
    !!answers ||
    isReactive ||
    live.hasAddedImports ||
    (!!project && text.includes('import.meta.glob'));
  if (runsWhole) await session.modules.check(undefined);
  const mustReread =
    runsWhole &&
    (session.modules.hasChanged || `${identities}` !== `${old.map(({ identity }) => identity)}`);
  const { types } = session.modules;
  live.isFirst = (await types.haveChanged(document, text)) || live.isFirst;
  if (!types.hasFacts(document)) await types.facts(document, text, traits.dialect);
  const isFirst = live.isFirst || mode !== live.mode || mustReread;
  const before = old.map(({ identity }) => (isFirst ? '' : identity));
  const { start, count, middle } = match(before, identities, (at, to) =>
    isAlike(old[at]!, statements[to]!, text),
  );

  const added: {
    statement: Statement;
    snippet: Snippet;
    fresh: LiveStatement;
    replaces?: LiveStatement;
  }[] = [];
  const between = middle.map(({ same, replaces }, offset): LiveStatement => {
    if (same !== undefined) return old[same]!;
    const statement = statements[start + offset]!;
    const snippet = new Snippet(document, snapshot, statement);
    const { key, declares, kind, specifiers } = statement;
    const fresh: LiveStatement = {
      id: ++lastId,
      identity: identities[start + offset]!,
      snippet,
      outline: { key, declares, kind, specifiers },
    };
    added.push({ statement, snippet, fresh, replaces: old[replaces ?? -1] });
    return fresh;
  });
  const next = old.slice(0, start).concat(between, old.slice(start + count));
  const selected = {
    document,
    text,
    statements: outline,
    running: added,
    isWholeFile: true,
    isLive: true,
    records: document.recordsLive,
    surroundings,
  };
  const compiled = added.length
    ? await compileStatements(selected, workspace, session.placements)
    : undefined;
  if (compiled && 'problem' in compiled) return compiled;
  for (const { statement, snippet, fresh } of added) {
    const isLast = fresh === added.at(-1)?.fresh;
    fresh.remark =
      (isLast ? compiled?.remark : undefined) ??
      (traits.dialect.framework && remarkOn(statement, snippet.source));
  }
  const addsImports = !!compiled?.chunk.steps.some(
    ({ statement, import: code }) =>
      statement < 0 && !!code && !/^@?[a-z][^:]*$/i.test(code.specifier),
  );
  if (compiled)
    trace(
      added.map(({ fresh }) => fresh),
      compiled.chunk,
    );

  // Statements that do the same as before may have moved, or have a new layout.
  const moves: [Snippet, Statement, Alignment | undefined][] = [];
  for (let index = 0; index < next.length; index++) {
    const { snippet } = next[index]!;
    const statement = statements[index]!;
    if (
      document.now === snapshot &&
      snippet.isIntact &&
      snippet.span?.start === statement.start &&
      snippet.span.end === statement.end
    )
      continue;
    const after = text.slice(statement.start, statement.end);
    const request = { before: snippet.source, after, dialect: traits.dialect };
    moves.push([
      snippet,
      statement,
      after === snippet.written ? undefined : await workspace.compiler.call('align', request),
    ]);
  }

  const codes = new Map(
    added.map(({ statement, fresh, replaces }, at): [LiveStatement, LiveStatementCode] => {
      const { isOnce, isInert, specifiers } = statement;
      return [
        fresh,
        {
          ...noteFormOf(statement),
          id: fresh.id,
          at,
          replaces: isFirst ? undefined : replaces?.id,
          isOnce,
          isInert,
          specifiers,
        },
      ];
    }),
  );
  const kept = new Set(between);
  const removed = old.slice(start, start + count).filter((statement) => !kept.has(statement));
  const edit = {
    start,
    count: isFirst ? 0 : count,
    statements: between.map((each) => codes.get(each) ?? each.id),
  };
  return {
    request: {
      stdin: { answers, canAsk: false },
      environment,
      isFirst,
      chunk: compiled?.chunk,
      edit,
    },
    reaches(statement) {
      const isHoisted = [...removed, ...codes.keys()].some(
        ({ outline: { kind } }) => kind === 'function' || kind === 'import',
      );
      return (
        isFirst || isHoisted || ((count > 0 || added.length > 0) && old.indexOf(statement) >= start)
      );
    },
    commit() {
      for (const [snippet, statement, alignment] of moves)
        snippet.moveTo(snapshot, statement, alignment);
      const heirs = new Map(added.map(({ fresh, replaces }) => [replaces, fresh]));
      for (const statement of removed) {
        live.retire(statement, heirs.get(statement));
        live.byId.delete(statement.id);
      }
      for (const { fresh } of added) live.byId.set(fresh.id, fresh);
      live.hasAddedImports = addsImports || (live.hasAddedImports && !isFirst);
      Object.assign(live, { statements: next, mode, isFirst: false });
    },
  };
}
