// One run of a test file in a runner's process, from the plan to its end.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { TestEvent, TestFailure, TestPlan, TestQuestion } from '../../protocol/test-messages';
import { describeEnding, STATE_LOST, type Ending } from '../processes/endings';
import { stampOf } from '../text/read-text';
import { Loads } from './loads';
import { withPlace } from './results/failures';
import { RunNotes, type Subject, type Surroundings } from './run-notes';
import type { Runner } from './runners/find-runner';
import type { RunnerListener, RunnerProcess } from './runners/runner-process';

/** How long a run that an edit has overtaken may be silent: in a test, and while modules load. */
const PATIENCE_MS = { test: 1000, loading: 15_000 };
/** How long a runner has to notice that its tests' process was ended. */
const RECOVERY_MS = 3000;
const LOADING_MS = 60_000;
const REMEDY = 'Mend its configuration, or set gloss.toolchain to node.';

/** What became of a run. */
export interface RunEnd {
  status: 'ended' | 'interrupted' | 'exited';
  /** Why no test could run. */
  refusal?: string;
  /** What the runner has kept from earlier runs may be to blame, so a new one should try. */
  deservesRetry?: boolean;
}

/** The line of a runner's complaint that names the cause. */
function causeIn(text: string): string {
  const lines = stripVTControlCharacters(text)
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const at = lines.findIndex(
    (line) => /\b\w*Error\b.*:|ERROR/.test(line) && !/^throw|^const/.test(line),
  );
  return lines
    .slice(Math.max(at, 0))
    .filter((line) => !line.startsWith('at '))
    .slice(0, 3)
    .join(' ')
    .slice(0, 500);
}

export class TestRun implements RunnerListener {
  readonly notes: RunNotes;
  readonly result: Promise<RunEnd>;
  /** Resolves with whether the process can take another run, once it is clear. */
  readonly released: Promise<boolean>;
  private end: RunEnd | undefined;
  private settle: (end: RunEnd) => void = () => {};
  private release: (isReusable: boolean) => void = () => {};
  private ending: (TestEvent & { type: 'ended' }) | undefined;
  private isAwaitingRest = false;
  private isInTest = false;
  private isOvertaken = false;
  private readonly loads: Loads;
  private held: (TestEvent & { type: 'held' }) | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** `limit` is how long one test may take. */
  constructor(
    private readonly subject: Subject,
    private readonly how: {
      plan: TestPlan;
      runner: Runner;
      process: RunnerProcess;
      limit?: number;
    },
    private readonly around: Surroundings,
  ) {
    this.notes = new RunNotes(subject, around);
    this.result = new Promise((resolve) => (this.settle = resolve));
    this.released = new Promise((resolve) => (this.release = resolve));
    how.process.run(this);
    // While the runner gets ready.
    this.loads = new Loads(subject, how.plan, around);
    this.watchTime();
  }

  async answer(question: TestQuestion): Promise<unknown> {
    const { modules } = this.around;
    if (question.name === 'plan') return this.how.plan;
    if (question.name === 'codeOf') return modules.at(question.input)?.code;
    if (!this.isInTest) this.watchTime();
    return question.name === 'known' ? this.loads.known() : this.loads.instrument(question.input);
  }

  receive(event: Exclude<TestEvent, TestQuestion>): void {
    const { workspace } = this.around;
    if (event.type === 'ended') this.ending = event;
    if (event.type === 'joined' || event.type === 'resting')
      this.isAwaitingRest = event.type === 'joined';
    if (this.end) return this.releaseIfClear();
    switch (event.type) {
      case 'output':
        return workspace.print({
          stream: event.stream,
          text: event.text,
          ...(event.hasNoLine && { hasNoLine: true }),
        });
      case 'recorded':
        return undefined;
      case 'loaded':
        return this.loads.tookKnown(event.file);
      case 'read':
        return void this.subject.basis.stamps.set(event.file, '');
      case 'unwritten':
        return this.notes.remark(
          `The snapshot was not written, as ${path.basename(event.file)} is not saved`,
        );
      case 'held':
        this.held = event;
        return undefined;
      case 'ended':
      case 'resting':
        return this.finishIfOver();
      default:
        if (event.type === 'began' || event.type === 'result') {
          this.isInTest = event.type === 'result' || event.name !== undefined;
          this.watchTime();
        }
        return this.notes.receive(event);
    }
  }

  exited(ending: Ending): void {
    this.release(false);
    if (this.end) return;
    const { title } = this.how.runner;
    if (!this.subject.basis.modules.size && !this.notes.hasResults && ending.stderr.trim())
      return this.finish({
        status: 'ended',
        refusal: `${title} did not start: ${causeIn(ending.stderr)} ${REMEDY}`,
      });
    const text = describeEnding(ending)
      .replace(/The (worker|program)/, 'The tests’ process')
      .replace(` ${STATE_LOST}`, '');
    this.notes.showFailure({ name: 'Error', message: text, stack: '' });
    return this.finish({ status: 'exited' });
  }

  /** Ends the tests now. `note` goes on the one that was running. */
  stop(note: string | undefined): void {
    if (this.end) return;
    if (note) this.notes.remark(note);
    this.finish({ status: 'interrupted' });
    this.abandon();
  }

  /** A newer edit waits. The runner is worth keeping, so this run may end by itself if it is not stuck. */
  overtake(): void {
    this.isOvertaken = true;
    if (this.how.runner.name === 'vitest' && this.how.process.hasChild) this.stop(undefined);
    else this.watchTime();
  }

  /** Call before the process is used again. */
  abandon(): void {
    const { process, runner } = this.how;
    if (runner.name === 'vitest' && process.hasChild && !this.ending) return this.abandonChild();
    if (this.ending && !this.isAwaitingRest) return this.releaseIfClear();
    process.kill();
    return this.release(false);
  }

  private abandonChild(): void {
    this.how.process.endChild();
    this.isAwaitingRest = false;
    setTimeout(() => this.release(false), RECOVERY_MS).unref();
  }

  private watchTime(): void {
    clearTimeout(this.timer);
    const { limit } = this.how;
    const patience = this.isOvertaken ? PATIENCE_MS[this.isInTest ? 'test' : 'loading'] : undefined;
    const wait = patience ?? (limit && (this.isInTest ? limit : Math.max(limit, LOADING_MS)));
    if (!wait || this.end) return;
    const note = patience
      ? undefined
      : `Stopped after ${wait} ms, the limit that gloss.liveTimeout sets`;
    this.timer = setTimeout(() => this.stop(note), wait);
  }

  private releaseIfClear(): void {
    if (this.ending && !this.isAwaitingRest) this.release(this.ending.isReusable);
  }

  private finishIfOver(): void {
    const { ending, held, notes } = this;
    const { runner, process } = this.how;
    if (held && !this.isAwaitingRest) {
      notes.remark(`Held: would ${held.action}. Alt+Enter runs it`, held.stack, 'runHeld');
      // A child that halts tells of an end that its runner knows nothing of.
      if (runner.name === 'vitest') this.ending = undefined;
      else this.release(false);
      return this.finish({ status: 'interrupted' });
    }
    // A process of Vitest's that has crashed never comes to rest.
    if (
      ending &&
      this.isAwaitingRest &&
      ending.failures.some(({ message }) => /Worker (\w+ )?(exited|emitted)/.test(message))
    )
      this.isAwaitingRest = false;
    if (ending && this.isAwaitingRest) {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.receive({ type: 'resting' }), RECOVERY_MS);
    }
    if (!ending || this.isAwaitingRest) return undefined;
    this.releaseIfClear();
    const { failures, problem } = ending;
    const isDoubtful =
      problem ??
      (this.loads.outdated.length > 0 || failures.some((each) => mayBeOfOldTypes(each, process)));
    if (isDoubtful && process.runs > 1)
      return this.finish({ status: 'interrupted', deservesRetry: true });
    if (problem)
      return this.finish({ status: 'ended', refusal: this.refusalOf(problem, failures[0]) });
    for (const failure of failures)
      notes.showFailure(withPlace(failure, runner.root, this.loads.syntaxError));
    if (notes.hasResults) this.loads.end();
    if (notes.hasResults && !this.loads.hasTestFile)
      notes.remark(
        'No values, and every test has run: the project’s tools gave no source map of this file',
      );
    if (this.loads.outdated.length)
      notes.remark(
        `This ran without the unsaved text of ${this.loads.outdated.join(', ')}, which the project’s tools read from the disk`,
      );
    return this.finish({ status: 'ended' });
  }

  private refusalOf(
    problem: NonNullable<(TestEvent & { type: 'ended' })['problem']>,
    failure: TestFailure | undefined,
  ): string {
    const { runner, process, plan } = this.how;
    const name = path.relative(runner.root, plan.file);
    if (problem === 'notIncluded')
      return `${runner.title} does not take ${name} for a test. Add it to the files that its configuration includes, or set gloss.toolchain to node.`;
    if (problem === 'notInNode')
      return `${runner.title} runs ${name} in a browser or in a pool of its own, where Gloss cannot follow. Run it with ${runner.name} itself.`;
    return `${runner.title} did not start: ${causeIn(failure ? `${failure.name}: ${failure.message}` : process.complaints)} ${REMEDY}`;
  }

  private finish(end: RunEnd): void {
    clearTimeout(this.timer);
    // What the tests have written themselves is no reason to run them again.
    const { stamps } = this.subject.basis;
    for (const file of stamps.keys()) stamps.set(file, stampOf(file).id);
    this.notes.end(end.status === 'ended' && !end.refusal);
    this.settle((this.end = end));
  }
}

/** ts-jest checks a file against its imports as it last compiled them, which it does after the file. */
function mayBeOfOldTypes({ message }: TestFailure, { edited }: RunnerProcess): boolean {
  const blamed = /([\w.-]+):\d+:\d+ - error TS\d+/.exec(message)?.[1];
  return !!blamed && [...edited].some((file) => path.basename(file) !== blamed);
}
