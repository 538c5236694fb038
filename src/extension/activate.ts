import * as vscode from 'vscode';
import { registerMcpProvider } from './agents/mcp-provider';
import { shareWorkers } from './agents/shared-workers';
import { registerAttach } from './commands/attach';
import { followAvailability } from './commands/availability';
import { registerChooseTarget } from './commands/choose-target';
import { registerControlCommands } from './commands/control';
import { registerEscape } from './commands/escape';
import { registerEvaluateCommands } from './commands/evaluate';
import { registerOffers } from './commands/offers';
import { registerOpenApplication } from './commands/open-application';
import { registerNoteReading } from './commands/read-notes';
import { registerCompletions } from './console/completions';
import { registerConsole } from './console/console-commands';
import { registerInputBox } from './console/input-box';
import { openSample } from './editor/open-sample';
import { registerCommand } from './editor/register-command';
import { registerExamples } from './examples';
import { FarResult } from './hover/far-result';
import { registerFrameActions } from './hover/frame-actions';
import { registerHovers } from './hover/hover-provider';
import { registerNoteActions } from './hover/note-actions';
import { registerInstallFix } from './install/install-fix';
import { followChanges } from './live/follow-changes';
import { followClosing } from './live/follow-closing';
import { registerLiveCommands } from './live/live-commands';
import { LiveFiles } from './live/live-files';
import { followScratchFiles } from './live/scratch-types';
import { Painter } from './margin/painter';
import { registerRunLens } from './markdown/run-lens';
import { registerOutput } from './output/output-channel';
import { registerPictures } from './pictures/picture-panel';
import { registerProblems } from './problems';
import { registerApplicationCommands } from './record/application-commands';
import { registerCallMargin } from './record/call-margin';
import { registerChangeCommands } from './record/change-commands';
import { registerRecordCommands } from './record/record-commands';
import { registerStepCommands } from './record/step-commands';
import { TimeTravel } from './record/time-travel';
import { DevRuns } from './repls/dev-runs';
import { followLogpoints } from './repls/follow-logpoints';
import { followSettings } from './repls/follow-settings';
import { followText } from './repls/follow-text';
import { PlainRuns } from './repls/plain-runs';
import { Repls } from './repls/repls';
import { registerStatusBar } from './status-bar';
import { registerStartProgress } from './toolchains/start-progress';
import { registerVariableFix } from './toolchains/variable-fix';
import { registerCompareCommands } from './values/compare-commands';
import { registerEditValue } from './values/edit-value';
import { registerValues } from './values/value-commands';

let openRepls: Repls | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const repls = new Repls(
    vscode.Uri.joinPath(context.globalStorageUri, 'scratch').fsPath,
    context.workspaceState,
  );
  const [devRuns, plainRuns] = [new DevRuns(repls), new PlainRuns()];
  const lives = new LiveFiles(repls);
  const travel = new TimeTravel(repls, lives);
  const painter = new Painter(repls, lives, travel);
  const far = new FarResult();
  openRepls = repls;
  context.subscriptions.push(
    painter,
    far,
    lives,
    travel,
    devRuns,
    plainRuns,
    ...followText(repls),
    ...followLogpoints(repls),
    ...followAvailability(repls),
    ...followSettings(repls),
    ...followChanges(repls, lives),
    ...followClosing(repls, lives),
    ...followScratchFiles(repls.names.scratchFolder),
    ...shareWorkers(repls),
    ...registerMcpProvider(context),
    ...registerLiveCommands(repls, lives),
    ...registerEvaluateCommands(repls, lives, travel, { painter, far }),
    ...registerControlCommands(repls, travel),
    ...registerConsole(repls),
    registerInputBox(repls),
    registerCompletions(repls),
    ...registerAttach(repls, devRuns, context.extensionUri),
    registerChooseTarget(repls),
    registerOpenApplication(devRuns),
    ...registerNoteReading(repls, travel),
    registerCommand('gloss.openExample', () =>
      openSample(context.extensionUri, 'tour.ts', 'typescript'),
    ),
    registerCommand('gloss.getStarted', () =>
      vscode.commands.executeCommand(
        'workbench.action.openWalkthrough',
        `${context.extension.id}#start`,
      ),
    ),
    ...registerEscape(repls),
    ...registerHovers(repls, lives, far),
    ...registerNoteActions(repls),
    ...registerFrameActions(repls),
    ...registerValues(repls, travel, context.workspaceState),
    ...registerCompareCommands(repls, travel),
    ...registerPictures(repls, travel, context),
    registerEditValue(repls, lives, travel),
    ...registerRunLens(repls),
    ...registerExamples(repls, lives),
    ...registerRecordCommands(repls, lives, travel),
    ...registerStepCommands(repls, travel),
    ...registerChangeCommands(repls, travel),
    ...registerApplicationCommands(repls, travel),
    ...registerCallMargin(repls, travel),
    ...registerInstallFix(repls),
    ...registerVariableFix(repls),
    ...registerOffers(repls),
    ...registerStartProgress(repls),
    ...registerProblems(repls, lives),
    ...registerOutput(repls),
    ...registerStatusBar(repls, lives, { devRuns, plainRuns }),
  );
}

// VS Code waits for this promise, and not for a disposable's, so shutdown hooks get their time here.
export async function deactivate(): Promise<void> {
  await openRepls?.close();
}
