// What one test file's runs have left in the margin, and whether that still holds.
import type { TestOutline } from '../../protocol/instrumented';
import type { TestResult } from '../../protocol/test-messages';
import type { ErrorReport } from '../api/host-types';
import type { Span } from '../api/public-types';
import type { Document } from '../documents/document';
import { Execution } from '../margin/execution';
import type { Margin } from '../margin/margin';
import { stampOf } from '../text/read-text';
import { Snippet } from '../text/snippet';
import { TrackedText, type Snapshot } from '../text/tracked-text';
import type { TestedModule } from './modules';

/** All that a run stood on, apart from each test's own code. */
export interface Basis {
  /** The file's tests, and its text without them. */
  tests: Snippet[];
  shared: string;
  /** The modules, with their texts, and the other files that were read, with their stamps. */
  texts: Map<Document, string>;
  stamps: Map<string, string>;
  modules: Set<TestedModule>;
  isRecorded: boolean;
}

export const outermostTests = ({ sites }: TestOutline): number[] =>
  sites.flatMap(({ kind, parent }, at) => {
    while (parent !== undefined && sites[parent]!.kind !== 'test') parent = sites[parent]!.parent;
    return kind === 'test' && parent === undefined ? at : [];
  });

function without(text: string, spans: readonly (Span | undefined)[]): string {
  let done = 0;
  let rest = '';
  for (const { start, end } of [
    ...spans.filter((span) => !!span),
    { start: text.length, end: 0 },
  ]) {
    rest += text
      .slice(done, start)
      .replace(/^[\s;]+/, '')
      .trimEnd();
    done = end;
  }
  return rest;
}

export function basisOf(
  document: Document,
  snapshot: Snapshot,
  outline: TestOutline,
  isRecorded: boolean,
): Basis {
  const spans = outermostTests(outline).map((at) => outline.sites[at]!);
  return {
    tests: spans.map((span) => new Snippet(document, snapshot, span)),
    shared: without(snapshot.text, spans),
    texts: new Map(),
    stamps: new Map(),
    modules: new Set(),
    isRecorded,
  };
}

/** Whether a test's notes hold is its outcome's affair, so they hang on a text that never changes. */
export function executionIn(document: Document, test?: string): Execution {
  const nothing = Snippet.ofModule(new TrackedText(), '');
  const execution = new Execution(document, nothing, { key: '', declares: [] }, false);
  return Object.assign(execution, { test, tint: undefined });
}

/** Of one test as it is written, however often it ran; or, without a snippet, of the rest of the file. */
export class Outcome {
  readonly executions: Execution[] = [];
  readonly reached = new Map<TestedModule, Set<number>>();
  readonly results: TestResult[] = [];
  readonly failures: (() => ErrorReport)[] = [];
  /** Its run got to its end. */
  isComplete = false;

  constructor(
    readonly snippet: Snippet | undefined,
    public basis: Basis,
  ) {}

  get isCurrent(): boolean {
    return this.executions.every(({ standing }) => standing === 'current');
  }
}

export class TestFile {
  outcomes: Outcome[] = [];
  isLive = false;
  /** What its last update stood on and gave, which an update that finds no change gives again. */
  lastUpdate: { text: string; basis: Basis; isCut: boolean } | undefined;

  constructor(
    readonly document: Document,
    private readonly margin: Margin,
  ) {}

  /** Call when any document's text has changed. */
  review(): void {
    const holds = new Map<Basis, boolean>();
    for (const outcome of this.outcomes) {
      const { basis, snippet } = outcome;
      if (!holds.has(basis)) holds.set(basis, this.stands(basis));
      const isCurrent = holds.get(basis) && (snippet?.isIntact ?? true);
      this.setStanding(outcome, isCurrent ? 'current' : 'doubted');
    }
  }

  stands({ tests, shared, texts }: Basis): boolean {
    for (const [document, text] of texts) if (document.now.text !== text) return false;
    return (
      without(
        this.document.now.text,
        tests.map(({ span }) => span),
      ) === shared
    );
  }

  /** Its notes stay, dimmed, until their lines have new ones. */
  retire(outcomes: readonly Outcome[]): void {
    this.outcomes = this.outcomes.filter((each) => !outcomes.includes(each));
    for (const outcome of outcomes) this.setStanding(outcome, 'replaced');
  }

  forget(outcomes: readonly Outcome[]): void {
    this.outcomes = this.outcomes.filter((each) => !outcomes.includes(each));
    for (const { executions, reached } of outcomes) {
      for (const execution of executions) this.margin.forget(execution);
      for (const { document } of reached.keys()) this.margin.announceChange(document);
    }
  }

  /** Takes its notes and its coverage out of the code that it called. */
  withdraw(): void {
    for (const { executions, reached } of this.outcomes) {
      for (const execution of executions) this.margin.dropDeferred(execution);
      for (const entry of executions.flatMap(({ entries }) => [...entries]))
        if (entry.document !== this.document) this.margin.remove(entry);
      for (const { document } of reached.keys()) this.margin.announceChange(document);
      reached.clear();
    }
  }

  private setStanding({ executions, reached }: Outcome, standing: Execution['standing']): void {
    const documents = new Set<Document>();
    for (const execution of executions.filter((each) => each.standing !== standing)) {
      execution.standing = standing;
      for (const { document } of [...execution.entries, ...reached.keys()]) documents.add(document);
    }
    for (const document of documents) this.margin.announceChange(document);
  }
}

export const hasOtherFiles = ({ stamps }: Basis): boolean =>
  [...stamps].some(([file, stamp]) => stampOf(file).id !== stamp);
