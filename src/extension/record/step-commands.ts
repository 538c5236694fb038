// Moving through a recording: by call, by iteration, and by statement in the debugger.
import * as vscode from 'vscode';
import type { CallView, Direction, StepKind } from '../../engine/api/recording-types';
import { registerCommand } from '../editor/register-command';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { RecordingAdapter } from './debug-adapter';
import type { TimeTravel } from './time-travel';

export function registerStepCommands(repls: Repls, travel: TimeTravel): vscode.Disposable[] {
  let adapter: RecordingAdapter | undefined;

  function chosen(): CallView {
    if (!travel.chosen)
      throw new Error(
        'Choose a call first: in the Calls view, or with the cursor in a recorded function.',
      );
    return travel.chosen;
  }

  async function debug(): Promise<void> {
    const { moment, call } = chosen();
    if (adapter) return;
    // A call's own moment is before its first statement.
    if (moment === call.call && !call.isTopLevel)
      await travel.choose((await travel.recording.step(moment, 'over', 1)) ?? moment);
    const configuration = {
      type: 'gloss',
      request: 'launch',
      name: 'Gloss recording',
      internalConsoleOptions: 'neverOpen',
    };
    await vscode.debug.startDebugging(travel.owner?.folder, configuration, {
      suppressSaveBeforeStart: true,
    });
    await vscode.commands.executeCommand('workbench.debug.action.focusCallStackView');
    await vscode.commands.executeCommand('workbench.action.focusActiveEditorGroup');
  }

  async function goToMoment(address: NoteAddress): Promise<void> {
    const { owner, note } = requireNote(repls, address);
    if (note.moment === undefined || owner !== travel.owner)
      throw new Error('That recording is gone. Record again.');
    await travel.visit(note.moment);
    await debug();
  }

  async function move(
    destination: Promise<number | undefined>,
    what: string,
    direction: Direction,
  ): Promise<void> {
    const moment = await destination;
    if (moment !== undefined) await travel.choose(moment);
    else
      vscode.window.setStatusBarMessage(
        `There is no ${direction > 0 ? 'later' : 'earlier'} ${what}`,
        3000,
      );
  }

  // A key that is pressed again before the answer has come must start from where that one ends.
  let lastMove: Promise<unknown> = Promise.resolve();
  const inOrder = (id: string, act: () => Promise<void> | undefined): vscode.Disposable =>
    registerCommand(id, () => (lastMove = lastMove.then(act, act)));
  const toCall = (direction: Direction) => () =>
    move(travel.recording.sibling(chosen().moment, direction), 'call of this function', direction);
  const toIteration = (direction: Direction) => () => {
    const editor = vscode.window.activeTextEditor;
    const offset =
      editor && editor.document === travel.document
        ? editor.document.offsetAt(editor.selection.active)
        : -1;
    return move(
      travel.recording.iterate(chosen().moment, offset, direction),
      'iteration',
      direction,
    );
  };
  const back = (kind: StepKind) => () => adapter?.step(kind, -1);

  return [
    vscode.debug.registerDebugAdapterDescriptorFactory('gloss', {
      createDebugAdapterDescriptor() {
        adapter = new RecordingAdapter(repls, travel);
        travel.debugValues = adapter.values;
        return new vscode.DebugAdapterInlineImplementation(adapter);
      },
    }),
    vscode.debug.onDidTerminateDebugSession(({ type }) => {
      if (type === 'gloss') adapter = travel.debugValues = undefined;
    }),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      const isOurs = item instanceof vscode.DebugStackFrame && item.session.type === 'gloss';
      if (isOurs) adapter?.selectFrame(item.frameId);
    }),
    registerCommand('gloss.debugRecording', debug),
    registerCommand('gloss.goToMoment', goToMoment),
    inOrder('gloss.nextCall', toCall(1)),
    inOrder('gloss.previousCall', toCall(-1)),
    inOrder('gloss.nextIteration', toIteration(1)),
    inOrder('gloss.previousIteration', toIteration(-1)),
    inOrder('gloss.stepBackOver', back('over')),
    inOrder('gloss.stepBackInto', back('into')),
    inOrder('gloss.stepBackOut', back('out')),
  ];
}
