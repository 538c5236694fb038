// Serves a recording to VS Code's debugger. A frame's id is its moment.
import type { DebugProtocol as Protocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { Breakpoint, Direction, StepKind } from '../../engine/api/recording-types';
import type { ValueRef } from '../../engine/api/value-types';
import { reportFailure } from '../editor/report-failure';
import type { Repls } from '../repls/repls';
import { DebugValues } from './debug-values';
import type { TimeTravel } from './time-travel';

const THREAD = 1;

export class RecordingAdapter implements vscode.DebugAdapter {
  readonly #messages = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  readonly #listener: vscode.Disposable;
  #sequence = 0;
  #isReady = false;
  /** The top frame's. The chosen moment is another while a caller's frame is selected. */
  #moment: number;
  #frames: number[] = [];
  #watched: Breakpoint[] = [];

  readonly values = new DebugValues(() => this.travel.repl);
  readonly onDidSendMessage = this.#messages.event;

  constructor(
    private readonly repls: Repls,
    private readonly travel: TimeTravel,
  ) {
    if (!travel.chosen) throw new Error('Choose a recorded call first.');
    this.#moment = travel.chosen.moment;
    this.#listener = travel.onChoice(() => {
      const moment = travel.chosen?.moment;
      if (moment === undefined) this.#event('terminated');
      else if (moment !== this.#moment && !this.#frames.includes(moment)) this.#stopAt(moment);
    });
  }

  handleMessage(message: vscode.DebugProtocolMessage): void {
    const request = message as Protocol.Request;
    const reply = { type: 'response', request_seq: request.seq, command: request.command };
    this.#answer(request).then(
      (body) => {
        this.#send({ ...reply, success: true, body });
        return this.#afterAnswer(request.command);
      },
      (error: Error) => this.#send({ ...reply, success: false, message: error.message }),
    );
  }

  async step(kind: StepKind, direction: Direction): Promise<void> {
    await this.#move(this.travel.recording.step(this.#moment, kind, direction), direction);
  }

  /** The margin follows the frame that is selected in the call stack. */
  selectFrame(moment: number): void {
    const isNew = this.#frames.includes(moment) && moment !== this.travel.chosen?.moment;
    if (isNew) this.travel.choose(moment).catch(reportFailure);
  }

  dispose(): void {
    this.#listener.dispose();
    this.#messages.dispose();
  }

  async #answer({ command, arguments: given }: Protocol.Request): Promise<object | undefined> {
    switch (command) {
      case 'initialize':
        return {
          supportsStepBack: true,
          supportsConfigurationDoneRequest: true,
          supportsConditionalBreakpoints: true,
          supportsHitConditionalBreakpoints: true,
          supportsDataBreakpoints: true,
        } satisfies Protocol.Capabilities;
      case 'setBreakpoints': {
        const { breakpoints = [] } = given as Protocol.SetBreakpointsArguments;
        const message = 'A recording does not write log messages.';
        return {
          breakpoints: breakpoints.map(({ line, logMessage }) =>
            logMessage ? { line, verified: false, message } : { line, verified: true },
          ),
        };
      }
      case 'dataBreakpointInfo':
        return this.#dataBreakpointFor(given as Protocol.DataBreakpointInfoArguments);
      case 'setDataBreakpoints': {
        const { breakpoints } = given as Protocol.SetDataBreakpointsArguments;
        this.#watched = breakpoints.map(({ dataId, condition, hitCondition: count }) => ({
          ref: JSON.parse(dataId) as ValueRef,
          condition,
          count,
        }));
        return { breakpoints: breakpoints.map(() => ({ verified: true })) };
      }
      case 'threads':
        return { threads: [{ id: THREAD, name: 'Recording' }] };
      case 'stackTrace':
        return { stackFrames: await this.#stack() };
      case 'scopes':
        return { scopes: await this.values.scopes((given as Protocol.ScopesArguments).frameId) };
      case 'variables': {
        const { variablesReference } = given as Protocol.VariablesArguments;
        return { variables: await this.values.variables(variablesReference) };
      }
      case 'evaluate': {
        const { expression, frameId = this.#moment } = given as Protocol.EvaluateArguments;
        return this.values.evaluate(frameId, expression);
      }
      default:
        return undefined;
    }
  }

  async #dataBreakpointFor({
    variablesReference = 0,
    name,
  }: Protocol.DataBreakpointInfoArguments): Promise<Protocol.DataBreakpointInfoResponse['body']> {
    const ref = await this.values.find(variablesReference, name);
    if (!ref) return { dataId: null, description: 'Only a variable or a member can be watched.' };
    const { path = name } = await this.travel.repl.values.describe(ref);
    return { dataId: JSON.stringify(ref), description: path, accessTypes: ['write'] };
  }

  /** The protocol wants a request answered before the event that follows from it. */
  async #afterAnswer(command: string): Promise<void> {
    if (command === 'initialize') this.#event('initialized');
    else if (command === 'configurationDone') {
      this.#isReady = true;
      this.#stopAt(this.#moment, 'entry');
    } else if (command === 'next') await this.step('over', 1);
    else if (command === 'stepIn') await this.step('into', 1);
    else if (command === 'stepOut') await this.step('out', 1);
    else if (command === 'stepBack') await this.step('over', -1);
    else if (command === 'continue') await this.#run(1);
    else if (command === 'reverseContinue') await this.#run(-1);
  }

  async #stack(): Promise<Protocol.StackFrame[]> {
    const frames = await this.travel.recording.stack(this.#moment);
    this.#frames = frames.map(({ moment }) => moment);
    return frames.map(({ call, moment, location }) => {
      const uri = location && this.repls.names.uriOf(location.file);
      return {
        id: moment,
        name: call.name,
        source: uri && { path: uri.scheme === 'file' ? uri.fsPath : uri.toString() },
        line: location?.line ?? 0,
        column: location?.column ?? 0,
      };
    });
  }

  #run(direction: Direction): Promise<void> {
    const lines = vscode.debug.breakpoints.flatMap((point): Breakpoint[] => {
      if (!(point instanceof vscode.SourceBreakpoint) || !point.enabled || point.logMessage)
        return [];
      const { condition, hitCondition: count, location } = point;
      return [{ file: location.uri.fsPath, line: location.range.start.line + 1, condition, count }];
    });
    const destination = this.travel.recording.runTo(this.#moment, direction, [
      ...lines,
      ...this.#watched,
    ]);
    return this.#move(destination, direction);
  }

  async #move(destination: Promise<number | undefined>, direction: Direction): Promise<void> {
    try {
      const moment = await destination;
      if (moment === undefined) {
        vscode.window.setStatusBarMessage(
          `The recording ${direction > 0 ? 'ends' : 'begins'} here`,
          3000,
        );
      } else {
        this.#moment = moment;
        await this.travel.choose(moment);
      }
    } catch (error) {
      reportFailure(error);
    }
    this.#stopAt(this.#moment);
  }

  #stopAt(moment: number, reason = 'step'): void {
    this.#moment = moment;
    this.#frames = [];
    this.values.forget();
    if (this.#isReady)
      this.#event('stopped', { reason, threadId: THREAD, allThreadsStopped: true });
  }

  #event(event: string, body?: object): void {
    this.#send({ type: 'event', event, body });
  }

  #send(message: object): void {
    this.#messages.fire({ seq: ++this.#sequence, ...message });
  }
}
