// Runs the statements that the user asked for, in a served module's scope.
import type { Linked } from '../../protocol/served';
import type { RunRequest, WorkerEvent } from '../../protocol/worker-messages';
import { flush, send } from '../channel';
import { Execution } from '../code/ownership';
import { promised, startTask, type Task, type Work } from '../code/task';
import { reportError } from '../errors/error-report';
import { realm } from '../realm';
import { sealRecording } from '../record/recorder';
import { stepsInCall } from '../run/in-past';
import { showResult } from '../run/results';
import { Steps, type Outcome } from '../run/steps';
import { queueReports, remark } from '../sites';
import { locateFrames } from './errors';
import { bindImport } from './imports';
import type { Platform } from './platform';
import { unitOf } from './unit';

class Run {
  current: Execution | undefined;

  constructor(
    private readonly request: RunRequest,
    private readonly platform: Platform,
  ) {}

  *perform(task: Task): Work<void> {
    const { chunk, statements } = this.request;
    const linked = (yield promised(this.platform.link(this.request))) as Linked | undefined;
    const unit = unitOf(chunk.file);
    unit.linked = linked;
    sealRecording();
    const steps = this.request.inCall ? stepsInCall(this.request, unit) : new Steps(chunk, unit);
    const { scope } = steps;
    const executions = statements.map(({ execution }) => new Execution(chunk.file, execution));
    const ownerOf = ({ statement }: { statement: number }): Execution =>
      executions[statement] ?? new Execution(chunk.file);
    try {
      for (const step of chunk.steps) if (step.import) bindImport(step.import, scope, linked);
      steps.hoist(task, ownerOf);
      for (let at = -1; at <= statements.length; at++) {
        const statement = statements[at];
        const execution = (this.current = executions[at]);
        if (statement) send({ type: 'started', execution: statement.execution });
        let outcome: Outcome | undefined;
        for (const [index, step] of chunk.steps.entries()) {
          if (step.statement !== at || step.import) continue;
          const reads = step.bindings.filter(
            (name) => !step.declares.some(([own]) => own === name),
          );
          const whose = reads.map((name) => unit.readOf(name)).find(Boolean);
          if (whose) remark(execution, `In ${whose}`);
          outcome = yield* steps.run(index, ownerOf(step), task);
        }
        queueReports();
        if (statement) showResult(statement, scope, outcome?.value, execution!.hasLogged);
      }
    } catch (error) {
      scope.recent.set('_error', error);
      throw error;
    } finally {
      steps.unhoist();
      flush();
      yield* steps.dispose(task);
    }
  }
}

export function startRun(request: RunRequest, platform: Platform): void {
  const run = new Run(request, platform);
  const finish = (failure?: (WorkerEvent & { type: 'done' })['failure']): void => {
    queueReports();
    send({ type: 'done', id: request.id, failure });
  };
  startTask(
    (task) => run.perform(task),
    // By then the microtasks that the run has queued at once have logged.
    () => void realm.Promise.resolve().then(() => finish()),
    (thrown) =>
      void locateFrames(reportError(thrown), platform).then((error) =>
        finish({ error, execution: run.current?.id }),
      ),
  );
}
