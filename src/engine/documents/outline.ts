import type { Dialect, Statement } from '../../protocol/code';
import type { CompilerProcess } from '../processes/compiler-process';
import { commonEnds } from '../text/text-diff';

interface Known {
  text: string;
  dialect: Dialect;
  statements: readonly Statement[];
}

/** Told, as a stretch of the text goes to the compiler, where that starts. */
export type OnAsked = (start: number) => void;

/** Below this, parsing all of a text costs no more than working out what to parse. */
const SMALL = 1000;

const shifted = (statement: Statement, by: number): Statement =>
  by ? { ...statement, start: statement.start + by, end: statement.end + by } : statement;

/**
 * Parses only the statements that an edit touched, with one more on each side. If those two come out
 * as they were, the edit has not reached past them.
 */
async function reparse(
  known: Known,
  text: string,
  compiler: CompilerProcess,
  onAsked?: OnAsked,
): Promise<Statement[] | undefined> {
  const { statements, dialect } = known;
  const { prefix, suffix } = commonEnds(known.text, text);
  const growth = text.length - known.text.length;
  const first = statements.findLastIndex(({ end }) => end < prefix) - 1;
  const following = statements.findIndex(({ start }) => start > known.text.length - suffix);
  const last = following < 0 ? statements.length : following;
  const before = statements[first];
  const after = statements[last];
  // With the comments around them, which can belong to them.
  const start = statements[first - 1]?.end ?? 0;
  const end = (statements[last + 1]?.start ?? known.text.length) + growth;
  const asked = compiler.call('outline', {
    text: text.slice(start, end),
    dialect,
    recovers: false,
  });
  onAsked?.(start);
  const middle = (await asked).map((statement) => shifted(statement, start));
  const holds = (old: Statement | undefined, fresh: Statement | undefined, by: number): boolean =>
    !old ||
    (fresh?.key === old.key && fresh.start === old.start + by && fresh.end === old.end + by);
  if (middle[0]?.error || !holds(before, middle[0], 0) || !holds(after, middle.at(-1), growth)) {
    return undefined;
  }
  const rest = statements.slice(last + 1).map((statement) => shifted(statement, growth));
  return statements.slice(0, Math.max(first, 0)).concat(middle, rest);
}

/** A file's top-level statements, kept from one version of its text to the next. */
export class Outline {
  private latest: Known | undefined;
  /** The latest that had no syntax error, from which an edit can be followed. */
  private sound: Known | undefined;

  async of(
    text: string,
    dialect: Dialect,
    compiler: CompilerProcess,
    onAsked?: OnAsked,
  ): Promise<readonly Statement[]> {
    const { latest, sound } = this;
    if (latest?.text === text && latest.dialect === dialect) return latest.statements;
    const whole = (): Promise<Statement[]> => {
      const asked = compiler.call('outline', { text, dialect, recovers: true });
      onAsked?.(0);
      return asked;
    };
    const isEdit = sound?.dialect === dialect && text.length > SMALL;
    const statements =
      (isEdit && (await reparse(sound, text, compiler, onAsked))) || (await whole());
    this.latest = { text, dialect, statements };
    if (!statements.some(({ error }) => error)) this.sound = this.latest;
    return statements;
  }
}
