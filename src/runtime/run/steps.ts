// Runs the steps of a chunk in a file's scope.
import type { Step } from '../../protocol/code';
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { Place } from '../../protocol/places';
import {
  instantiate,
  type ChunkRecord,
  type StepExecutions,
  type StepFunction,
  type StepRuntime,
} from '../code/chunks';
import { mendMessage } from '../code/messages';
import { setOwner, type Execution } from '../code/ownership';
import { promised, type Task, type Work } from '../code/task';
import { blame } from '../code/thrown';
import { noteAssertion } from '../errors/assertions';
import type { Callable } from '../function-text';
import { inspection } from '../inspection';
import { Probe } from '../probes/probe';
import { Stops } from '../probes/stops';
import { Tracer } from '../probes/tracer';
import { isObject, programError, realm, whenSettled } from '../realm';
import { recording } from '../record/log';
import { noteThrow, recorder, recordingArguments } from '../record/recorder';
import type { Binding } from '../scopes/binding';
import { EvaluatedNames } from '../scopes/evaluated-names';
import type { Scope } from '../scopes/scope';
import { expectLog } from './logs';
import {
  defineClass,
  defineFunction,
  noteRegistered,
  REPLACED,
  replaceHandlers,
  Forwarding,
  type Given,
} from './successors';

export interface Outcome {
  value: unknown;
  /** It ran a top-level `return`, which ends the file. */
  hasReturned: boolean;
}

class StepFrame extends Forwarding implements StepRuntime {
  outcome: Outcome | undefined;
  /** Its number in the recording. */
  call = 0;
  onEnd: (() => void) | undefined;
  private handlers: Callable[] | undefined;

  constructor(
    private readonly step: Step,
    private readonly task: Task,
    private readonly scope: Scope,
  ) {
    super();
  }

  get isStopped(): boolean {
    return this.task.isStopped;
  }

  set(binding: Binding, value: unknown): void {
    if (this.task.isStopped) return;
    const kind = this.step.declares.find(([name]) => name === binding.name)?.[1];
    binding.initialise(kind ?? 'var', value);
    const { isDefinition, definesClass } = this.step;
    if (isDefinition) defineFunction(this.scope, binding.name, this, value as Callable);
    if (definesClass)
      defineClass(this.scope, binding.name, this, value as Callable, definesClass === 'private');
  }

  handler(given: Callable): Callable {
    const code = this.step.handlers!;
    if ((this.handlers ??= []).push(given) === code.count) replaceHandlers(code, this.given);
    return given;
  }

  private get given(): Given {
    const receiver = this.scope.binding(this.step.handlers!.receiver).current();
    return { receiver, frame: this, handlers: this.handlers! };
  }

  end(value: unknown, hasReturned = false): void {
    if (this.outcome) return;
    this.outcome = { value, hasReturned };
    if (this.handlers) noteRegistered(this.step.handlers!, this.given);
    this.onEnd?.();
  }
}

/** The module that a chunk runs as a part of. How modules are found and loaded is the host's affair. */
export interface Module {
  readonly scope: Scope;
  /** Its `import.meta`. */
  readonly meta: object;
  thisValue(): unknown;
  takeMetaEnv(metaEnv: Record<string, unknown>): void;
  export(name: string, exported: { local: string }): void;
  /** Its `import()`. */
  importLater(specifier: unknown, options: unknown, isSource?: true): Promise<unknown>;
}

/** A chunk made ready to run in one scope. */
export class Steps<Unit extends Module = Module> {
  readonly scope: Scope;
  private readonly record: ChunkRecord;
  private readonly executions: StepExecutions;
  private readonly functions: StepFunction[];
  /** Live mode does its own hoisting. */
  private isHoisted = false;
  private readonly instruments = new Map<number, unknown[]>();
  private readonly disposals: { dispose: () => unknown; isAsync: boolean }[] = [];

  constructor(
    readonly chunk: IdentifiedChunk,
    readonly unit: Unit,
    scope = unit.scope,
    private readonly thisValue = (): unknown => unit.thisValue(),
  ) {
    const { id } = chunk;
    let evaluated: EvaluatedNames | undefined;
    this.scope = scope;
    if (chunk.metaEnv) unit.takeMetaEnv(chunk.metaEnv);
    ({
      record: this.record,
      executions: this.executions,
      functions: this.functions,
    } = instantiate(chunk, {
      stops: chunk.stops && new Stops(id, chunk.file),
      get meta() {
        return unit.meta;
      },
      get names() {
        return scope.asObject();
      },
      import: (specifier, options) => unit.importLater(specifier, options),
      phases: { source: (specifier, options) => unit.importLater(specifier, options, true) },
      get evaluated() {
        return (evaluated ??= new EvaluatedNames(scope));
      },
      get arguments() {
        return scope.binding('arguments').current();
      },
      set arguments(value) {
        scope.binding('arguments').initialise('var', value);
      },
      get argumentsIfAny() {
        return scope.binding('arguments').probe();
      },
      caught: (error) => void (inspection.isPure || mendMessage(error)),
      throws: (offset, value) => (inspection.isPure ? value : blame(value, { chunk: id, offset })),
      logs(offset, value) {
        expectLog({ chunk: id, offset }, value);
        return value;
      },
      asserts(start, end, value) {
        noteAssertion(id, start, end, value);
        return value;
      },
    }));
  }

  placeOf(step: Step): Place {
    return { chunk: this.chunk.id, offset: step.position };
  }

  /** A step as JavaScript, without Gloss's marks. */
  sourceOf(index: number): string {
    const { position, end } = this.chunk.steps[index]!;
    return this.record.source(position, end);
  }

  /** The steps' indices. A transformer may put its imports after the code that uses them. */
  importsFirst(): number[] {
    const { steps } = this.chunk;
    return [...steps.keys()].sort((a, b) => +!steps[a]!.import - +!steps[b]!.import);
  }

  /** Notes a step's exports, and the execution that it is about to be part of. */
  enter(index: number, execution: Execution): void {
    const step = this.chunk.steps[index]!;
    this.executions[index] = { offset: step.position, execution };
    for (const [exported, local] of step.exports ?? []) this.unit.export(exported, { local });
  }

  /** Declares names and functions, as JavaScript does before a file runs. */
  hoist(task: Task, ownerOf: (step: Step) => Execution): void {
    for (const [index, step] of this.chunk.steps.entries()) {
      this.enter(index, ownerOf(step));
      for (const [name, kind] of step.declares) this.scope.binding(name).hoist(kind);
      if (step.isHoisted) this.call(index, new StepFrame(step, task, this.scope));
    }
    this.isHoisted = true;
  }

  /** A declaration that failed, or was not reached, must not lock its name. */
  unhoist(): void {
    for (const { declares } of this.chunk.steps) {
      for (const [name] of declares) {
        const binding = this.scope.binding(name);
        if (!binding.isBound) binding.unbind();
      }
    }
  }

  *run(index: number, owner: Execution, task: Task): Work<Outcome> {
    const step = this.chunk.steps[index]!;
    if ((step.isHoisted && this.isHoisted) || !this.functions[index])
      return { value: undefined, hasReturned: false };
    if (step.startsAnew && this.isHoisted)
      this.scope.binding(step.declares[0]![0]).initialise('var', undefined);
    const frame = new StepFrame(step, task, this.scope);
    const previous = setOwner(owner);
    const outer = recorder.current();
    let result: unknown;
    try {
      const instance = step.statement >= 0 && this.scope.instance;
      // Stacks are cut at this function, by its name.
      const runInInstance = (): unknown => this.call(index, frame);
      result = instance ? instance.around(owner, runInInstance) : this.call(index, frame);
    } catch (error) {
      if (error === REPLACED) return { value: undefined, hasReturned: false };
      noteThrow(error, frame.call);
      throw error;
    } finally {
      setOwner(previous);
      recorder.away(0, outer);
    }
    if (step.isAsync && !frame.outcome) {
      yield (resume, fail) => {
        frame.onEnd = () => resume(recorder.away(0, 0));
        whenSettled(
          result as Promise<unknown>,
          (value) => frame.end(value, true),
          (error) => {
            noteThrow(error, frame.call);
            fail(recorder.away(error, 0));
          },
        );
      };
    }
    if (step.disposes) this.holdForDisposal(step);
    return frame.outcome ?? { value: result, hasReturned: true };
  }

  /** Its last step as a function that gives the step's value, and itself changes nothing. */
  asExpression(): () => unknown {
    const index = this.chunk.steps.length - 1;
    const bindings = this.chunk.steps[index]!.bindings.map((name) => this.scope.binding(name));
    const run = this.functions[index]!.bind(this.thisValue());
    return () => {
      const frame = {
        value: undefined as unknown,
        isStopped: false,
        set() {},
        end(value: unknown) {
          this.value = value;
        },
      };
      run(frame, ...bindings);
      return frame.value;
    };
  }

  /** Disposes of what top-level `using` declarations hold, last first. */
  *dispose(task: Task): Work<void> {
    for (let next = this.disposals.pop(); next; next = this.disposals.pop()) {
      const result = next.dispose();
      if (next.isAsync && task.canWait) yield promised(new realm.Promise((done) => done(result)));
    }
  }

  private call(index: number, frame: StepFrame): unknown {
    const { sites, isHoisted, bindings: names } = this.chunk.steps[index]!;
    const bindings = names.map((name) => this.scope.binding(name));
    const { id: chunk, file } = this.chunk;
    const recorded = sites ? recordingArguments({ chunk, file }, sites, isHoisted) : [];
    if (sites) frame.call = recorder.current();
    if (sites && recording.log?.isOn) recording.log.held.add(this.functions);
    return Reflect.apply(this.functions[index]!, this.thisValue(), [
      frame,
      ...bindings,
      ...recorded,
      ...this.instrumentsOf(index),
    ]);
  }

  private instrumentsOf(index: number): unknown[] {
    const step = this.chunk.steps[index]!;
    if (!step.probes) return [];
    let instruments = this.instruments.get(index);
    if (!instruments) {
      const tracer = new Tracer({ chunk: this.chunk.id, offset: step.position }, step);
      const probes = step.probes.map((code) => new Probe(tracer.home, code));
      this.instruments.set(index, (instruments = [tracer, ...probes]));
    }
    return instruments;
  }

  private holdForDisposal({ declares, disposes }: Step): void {
    const { dispose, asyncDispose } = realm.global.Symbol;
    for (const [name] of declares) {
      const value = this.scope.binding(name).current();
      if (value === undefined || value === null) continue;
      const keys = disposes === 'async' ? [asyncDispose, dispose] : [dispose];
      const method =
        isObject(value) && keys.map((key): unknown => Reflect.get(value, key)).find(Boolean);
      if (typeof method !== 'function') {
        throw programError(realm.TypeError, 'Object not disposable.', this.holdForDisposal);
      }
      this.disposals.push({ dispose: () => method.call(value), isAsync: disposes === 'async' });
    }
  }
}
