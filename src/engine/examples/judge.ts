// Compares a file's examples with what their lines have shown.
import { withoutIndentation } from '../../protocol/marks';
import type { Example } from '../api/host-types';
import type { CodeReader } from '../documents/code-reader';
import type { Document } from '../documents/document';
import type { Entry } from '../margin/entry';
import type { Margin } from '../margin/margin';
import type { Session } from '../session/session';
import { exampleComments, type ExampleComment } from './example-comments';
import { endIfMet, linesOf, textOf } from './meets';
import { changedAmong, readOutcomes, type Outcome } from './outcomes';
import { candidatesIn, lastLineOf } from './candidates';
import { endOfLiterals, endOfValue } from './remarks';

/** Several arrows under one line state one hit each, or one line of its output each. */
function shareOf(outcome: Outcome, index: number, count: number): Outcome {
  if (count === 1 || !('hits' in outcome)) return outcome;
  const lines = outcome.hits.flatMap(({ text = '', order }) =>
    linesOf(text).map((line) => ({ values: [], text: line, order })),
  );
  const hits = [outcome.hits, lines].find(({ length }) => length === count);
  return hits ? { ...outcome, hits: [hits[index]!] } : outcome;
}

/** For `f(x); //=> expected`: the result of the statement that has declared that constant. */
function constantOf({ body, start }: ExampleComment, entries: readonly Entry[]): Entry | undefined {
  const name = /^\s*([A-Za-z_$][\w$]*)[ \t]*$/.exec(/.*/.exec(body)![0])?.[1];
  if (!name || endOfLiterals(name) !== undefined) return undefined;
  const declared = entries.findLast(
    ({ spot, owner, content, span }) =>
      !spot &&
      content.kind === 'value' &&
      !!span &&
      span.end < start &&
      owner?.statement.declares.join() === name,
  );
  return declared && !declared.isStale && /^const\b/.test(declared.owner!.snippet.source)
    ? declared
    : undefined;
}

function judge(
  comment: ExampleComment,
  outcomes: readonly Outcome[],
  standsFor?: string,
): Example[] {
  const { start, line, codeLine, body, mayBeProse, isBlock } = comment;
  const ends = outcomes.map((outcome) =>
    standsFor !== undefined && outcome.kind !== 'error'
      ? endIfMet(standsFor, outcome) && endOfValue(body)
      : endIfMet(body, outcome),
  );
  const met = ends.findIndex((end) => end !== undefined);
  if (met < 0 && mayBeProse && endOfLiterals(body) === undefined) return [];
  const length = ends[met] ?? endOfValue(body);
  const outcome = outcomes[Math.max(met, 0)];
  const got = outcome && textOf(outcome);
  const text = got && ` ${isBlock ? got.replaceAll('*/', '*\\/') : got}`;
  // A remark that may follow one value could be read as part of another.
  const update = [text, `${text} //`].find(
    (each) => met < 0 && text && endIfMet(each + body.slice(length), outcome!) !== undefined,
  );
  return [
    {
      start,
      end: start + length,
      line,
      codeLine,
      wanted: withoutIndentation(body.slice(0, length))
        .trim()
        .replace(/\s*\n\s*/g, ' '),
      ...(got !== undefined && { got }),
      ...(outcome?.kind === 'unknown' && { obstacle: outcome.obstacle }),
      ...(update && { update }),
      isMet: met >= 0,
    },
  ];
}

export async function examplesIn(
  reader: CodeReader & { margin: Margin },
  session: Session | undefined,
  document: Document,
): Promise<Example[]> {
  const { now } = document;
  const comments = await exampleComments(reader, document);
  const entries = comments.length && document.now === now ? reader.margin.entriesOf(document) : [];
  const candidatesAt = candidatesIn(document, entries);
  const stacks = new Map<number, ExampleComment[]>();
  for (const comment of comments)
    if (!stacks.get(comment.codeLine)?.push(comment)) stacks.set(comment.codeLine, [comment]);
  const candidates = new Map([...stacks.keys()].map((line) => [line, candidatesAt(line)]));
  const constants = new Map(comments.map((comment) => [comment, constantOf(comment, entries)]));
  const named = [...constants.values()].filter((entry) => entry !== undefined);
  const outcomeOf = await readOutcomes(session, [...[...candidates.values()].flat(2), ...named]);
  const changed = await changedAmong(session, named);

  return [...stacks].flatMap(([line, stack]) => {
    const outcomes = candidates.get(line)!.map(outcomeOf);
    const first = candidates.get(line)![0]?.[0];
    const codeLine = (first?.content.error && lastLineOf(document, first.span)) ?? line;
    return stack.flatMap((comment, index) => {
      const constant = constants.get(comment);
      return judge(
        { ...comment, codeLine },
        outcomes.map((outcome) => shareOf(outcome, index, stack.length)),
        constant && !changed.has(constant) ? textOf(outcomeOf([constant])) : undefined,
      );
    });
  });
}

/** A note's whole value, as an example would state it. */
export async function exampleOf(
  margin: Margin,
  session: Session | undefined,
  noteId: number,
): Promise<string | undefined> {
  const entries = margin.group(noteId)?.entries;
  return entries && textOf((await readOutcomes(session, entries))(entries));
}
