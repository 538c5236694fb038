// The status bar's menu: what can be done now, and the way to each of Gloss's features.
import * as vscode from 'vscode';
import type { Feature } from '../../engine/api/capabilities';
import type { LiveFiles } from '../live/live-files';
import type { Runs } from '../repls/connection-status';
import { isScript } from '../repls/documents';
import { activeFolder, type Repls } from '../repls/repls';
import { plainLabel } from '../text/plain-text';
import { isAvailable } from './availability';
import { meantRepls } from './control';

interface Action extends vscode.QuickPickItem {
  command?: [id: string, ...args: string[]];
  needs?: Feature;
}

const action = (label: string, id: string, description?: string, needs?: Feature): Action => ({
  label,
  description,
  command: [`gloss.${id}`],
  needs,
});

const setting = (label: string, description: string | undefined, query: string): Action => ({
  label,
  description,
  command: ['workbench.action.openSettings', query],
});

const section = (label: string, actions: Action[]): Action[] =>
  actions.length ? [{ label, kind: vscode.QuickPickItemKind.Separator }, ...actions] : [];

const ATTACHED = [
  action(
    '$(record) Record Application',
    'recordApplication',
    'Walk through its requests and clicks, forwards and backwards',
  ),
  action('$(inspect) Pick Element in Page', 'pickElement', 'Go to the code that made it'),
  action('$(target) Choose Target', 'chooseTarget', 'Where this file is evaluated'),
  action('$(debug-disconnect) Detach', 'detach', 'Leave the application running'),
];

const WORKER = [
  action('$(debug-pause) Interrupt', 'interrupt', 'Stop what is running, and keep all values'),
  action('$(debug-restart) Restart', 'restart', 'Start afresh, and forget all values', 'restart'),
  action('$(terminal) Open Console', 'openConsole'),
  action('$(output) Show Output', 'showOutput'),
  action('$(clear-all) Clear Notes in All Files', 'clearAll'),
];

function fileActions(repls: Repls, document: vscode.TextDocument, isLive: boolean): Action[] {
  const hasTests =
    /\.(test|spec)\.\w+$/.test(document.fileName) ||
    !!repls
      .find(document)
      ?.repl.notes(repls.names.fileOf(document))
      .some(({ verdict }) => verdict);
  const live = isLive
    ? [
        action('$(debug-stop) Stop Live Mode', 'stopLive'),
        action(
          '$(refresh) Forget Recorded Values',
          'forgetRecord',
          'Get times, random numbers and responses afresh',
        ),
      ]
    : [action('$(zap) Start Live Mode', 'startLive', 'Keep this file’s notes up to date', 'live')];
  return [
    ...live,
    hasTests
      ? action('$(beaker) Run Tests', 'evaluateFile', 'Alt+Enter in a test runs only that one')
      : action('$(run-all) Evaluate File', 'evaluateFile', 'In a test file, this runs its tests'),
    action(
      '$(history) Record File',
      'recordFile',
      'Step backwards, and find who changed a value',
      'record',
    ),
    ...(hasTests
      ? []
      : [action('$(flame) Profile File', 'profileFile', 'See where its time goes')]),
  ];
}

export async function showMenu(repls: Repls, lives: LiveFiles, runs: Runs): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  const folder = activeFolder();
  const isAttached = repls.attachedIn(folder).length > 0;
  const isServed = runs.devRuns.runsIn(folder).length > 0;
  const application = [
    ...(isAttached ? ATTACHED : []),
    isServed
      ? action('$(globe) Open Application', 'openApplication')
      : action('$(play) Run Dev Script', 'runDev', 'Start the application with Gloss inside'),
  ];
  const settings = vscode.workspace.getConfiguration('gloss', folder);
  const toolchain = meantRepls(repls)[0]?.repl.status.toolchain;
  const built =
    settings.get('toolchain') === 'node'
      ? 'Off'
      : (toolchain ?? 'Your Vite, Next or Angular builds a file that needs it');
  const held =
    settings.get('liveEffects') === 'run'
      ? 'Off'
      : 'While you type, writes and requests wait for Alt+Enter or a save';
  const offered = [
    ...section('application', isAttached || isServed ? application : []),
    ...section('worker', WORKER),
    ...section(
      'this file',
      document && isScript(document) ? fileActions(repls, document, !!lives.find(document)) : [],
    ),
    ...section('application', isAttached || isServed || !folder ? [] : application),
    ...section('settings and help', [
      setting('$(tools) Toolchain', plainLabel(built), 'gloss.toolchain'),
      setting('$(shield) Held Effects', held, 'gloss.liveEffects'),
      setting('$(gear) Settings', undefined, '@ext:gloss.gloss-repl'),
      action('$(book) Get Started', 'getStarted'),
    ]),
  ].filter(({ needs }) => !needs || isAvailable(repls, needs));
  const choice = await vscode.window.showQuickPick(offered, {
    placeHolder: 'Gloss',
    matchOnDescription: true,
  });
  if (choice?.command) await vscode.commands.executeCommand(...choice.command);
}
