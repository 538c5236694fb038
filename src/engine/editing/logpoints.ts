// An editor's logpoints in a running application. They stay on their code as the text is edited.
import type { LogpointCode } from '../../protocol/worker-messages';
import type { Logpoint } from '../api/host-types';
import type { Document } from '../documents/document';
import { compileExpression } from '../evaluation/console-input';
import { Entry } from '../margin/entry';
import { spotAt } from '../margin/error-notes';
import { oneHit } from '../margin/hits';
import type { Session } from '../session/session';
import type { Supervisor } from '../supervisor/supervisor';
import { Snippet } from '../text/snippet';
import type { Workspace } from '../workspace';

const HITS = /^\s*(>=?|<=?|%|={0,3})\s*(\d+)\s*$/;
const NO_STOP = 'No logpoint here: no statement of the running code starts on this line';

interface Placed extends Logpoint {
  place: Snippet;
  /** Or why it cannot be had. */
  code?: Omit<LogpointCode, 'line' | 'lines'> | string;
}

/** Words and expressions, in turn. An expression may have braces of its own. */
function partsOf(message: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of message) {
    const isEdge =
      character === '{' ? depth++ === 0 : character === '}' && depth > 0 && --depth === 0;
    if (isEdge) parts.push('');
    else parts[parts.length - 1] += character;
  }
  // A brace that is never closed is a word.
  return depth ? [...parts.slice(0, -2), `${parts.at(-2)}{${parts.at(-1)}`] : parts;
}

export class Logpoints {
  private readonly byDocument = new Map<Document, Placed[]>();
  private readonly remarks = new Map<Document, Entry[]>();
  private turn = Promise.resolve();

  constructor(
    private readonly workspace: Workspace,
    private readonly supervisor: Supervisor,
  ) {}

  set(document: Document, logpoints: readonly Logpoint[]): void {
    if (!document.isOpen && logpoints.length) this.workspace.read(document);
    const { now } = document;
    const before = this.byDocument.get(document) ?? [];
    const placed = logpoints.map((given): Placed => {
      const isSame = (each: Placed): boolean =>
        lineOf(each, document) === given.line &&
        (['message', 'condition', 'hitCondition'] as const).every(
          (key) => each[key] === given[key],
        );
      const line = now.text.slice(
        now.lines.offsetAt(given.line),
        now.lines.offsetAt(given.line + 1),
      );
      const start = now.lines.offsetAt(given.line, Math.max(line.search(/\S/), 0) + 1);
      const end = Math.min(start + Math.max(line.trim().length, 1), now.text.length);
      return before.find(isSame) ?? { ...given, place: new Snippet(document, now, { start, end }) };
    });
    this.byDocument.set(document, placed);
    this.refresh(document);
  }

  /** Call when there is new code of a file. */
  refresh(document: Document): void {
    if (this.byDocument.has(document))
      this.turn = this.turn.then(() => this.send(document)).catch(() => {});
  }

  private async send(document: Document): Promise<void> {
    const session = await this.supervisor.started();
    const { margin } = this.workspace;
    const placed = this.byDocument.get(document) ?? [];
    for (const each of placed) each.code ??= await this.compile(each, document, session);
    for (const entry of this.remarks.get(document) ?? []) margin.remove(entry);
    const remarks: Entry[] = [];
    const logpoints = placed.flatMap((each): LogpointCode[] => {
      const line = lineOf(each, document);
      if (!line) return [];
      const lines = linesInChunks(line, document, session);
      const isLost = Object.keys(lines).length > 0 && !Object.values(lines).some(Boolean);
      const problem = typeof each.code === 'string' ? each.code : isLost && NO_STOP;
      const spot = spotAt(document, document.now, each.place.span!.start);
      const entry = problem && Entry.at(spot, undefined, { kind: 'info', hits: oneHit(problem) });
      if (entry) remarks.push(entry);
      return typeof each.code === 'object' ? [{ ...each.code, line, lines }] : [];
    });
    for (const entry of remarks) margin.add(entry);
    this.remarks.set(document, remarks);
    session.worker.send({ type: 'logpoints', file: document.file, logpoints });
  }

  private async compile(
    logpoint: Placed,
    document: Document,
    { placements }: Session,
  ): Promise<Placed['code']> {
    const { workspace } = this;
    const { line, message, condition, hitCondition, place } = logpoint;
    const [, operator = '', count] = HITS.exec(hitCondition ?? '') ?? [];
    if (hitCondition?.trim() && !count)
      return 'A hit count is a number, after one of > >= < <= == and %';
    const parts = partsOf(message);
    const expressions = [condition?.trim() || 'true', ...parts.filter((_, at) => at % 2)];
    const text = `[${expressions.map((each) => `function(){return(${each}\n)}`).join()}]`;
    const chunk = await compileExpression(workspace, placements, {
      file: document.file,
      text,
      isStrict: true,
    });
    if (!chunk) return 'The logpoint has an expression that Gloss cannot run';
    const { dialect } = workspace.traitsOf(document, document.now.text);
    const offset = place.span?.start ?? 0;
    const locals = await workspace.compiler.call('localsAt', {
      text: document.now.text,
      dialect,
      offset,
    });
    return {
      id: JSON.stringify([line, message, condition, hitCondition]),
      words: parts.filter((_, at) => at % 2 === 0),
      chunk,
      locals: /\bthis\b/.test(text) ? [...locals, 'this'] : locals,
      ...(count && { hits: [operator, Number(count)] as [string, number] }),
    };
  }
}

const lineOf = ({ place: { span } }: Placed, { now }: Document): number | undefined =>
  span && now.lines.lineAt(span.start);

/** For each chunk of a file, its own line that stands at this one now, or 0. */
function linesInChunks(
  line: number,
  document: Document,
  { placements }: Session,
): Record<number, number> {
  const isThere = (chunk: number, offset: number): boolean => {
    const spot = placements.spotOf({ chunk, offset, isInSource: true });
    const now = spot?.snippet.follow(spot.offset);
    return now !== undefined && document.now.lines.lineAt(now) === line;
  };
  const entries = placements.chunksOf([document]).map((chunk) => {
    const found = placements.stopsOf(chunk).find(([, offset]) => isThere(chunk, offset));
    return [chunk, found?.[0] ?? 0] as const;
  });
  return Object.fromEntries(entries);
}
