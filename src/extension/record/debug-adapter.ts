// Serves a recording to VS Code's debugger. A frame's id, and its variables', is its moment.
import type { DebugProtocol as Protocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { Direction, StepKind } from '../../engine/api/recording-types';
import { reportFailure } from '../editor/report-failure';
import type { Repls } from '../repls/repls';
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
    const { recording } = this.travel;
    switch (command) {
      case 'initialize':
        return {
          supportsStepBack: true,
          supportsConfigurationDoneRequest: true,
        } satisfies Protocol.Capabilities;
      case 'setBreakpoints': {
        const { breakpoints = [] } = given as Protocol.SetBreakpointsArguments;
        const message = 'A recording does not evaluate conditions, counts or log messages.';
        return {
          breakpoints: breakpoints.map(({ line, condition, hitCondition, logMessage }) =>
            condition || hitCondition || logMessage
              ? { line, verified: false, message }
              : { line, verified: true },
          ),
        };
      }
      case 'threads':
        return { threads: [{ id: THREAD, name: 'Recording' }] };
      case 'stackTrace':
        return { stackFrames: await this.#stack() };
      case 'scopes':
        return {
          scopes: [
            {
              name: 'As last seen',
              variablesReference: (given as Protocol.ScopesArguments).frameId,
              expensive: false,
            },
          ],
        };
      case 'variables': {
        const variables = await recording.variables(
          (given as Protocol.VariablesArguments).variablesReference,
        );
        return {
          variables: variables.map(({ name, text }) => ({
            name,
            value: text,
            variablesReference: 0,
          })),
        };
      }
      case 'evaluate': {
        const { expression, frameId = this.#moment } = given as Protocol.EvaluateArguments;
        const found = (await recording.variables(frameId)).find(
          ({ name }) => name === expression.trim(),
        );
        if (!found)
          throw new Error('Only recorded names are known here. Evaluate other code in the editor.');
        return { result: found.text, variablesReference: 0 };
      }
      default:
        return undefined;
    }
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
    const lines = vscode.debug.breakpoints.flatMap((point) => {
      if (!(point instanceof vscode.SourceBreakpoint) || !point.enabled) return [];
      if (point.condition || point.hitCondition || point.logMessage) return [];
      return [{ file: point.location.uri.fsPath, line: point.location.range.start.line + 1 }];
    });
    return this.#move(this.travel.recording.runTo(this.#moment, direction, lines), direction);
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
