// How a call, a log or a group of them looks as a row of the Calls view.
import * as vscode from 'vscode';
import type { Call, GroupRow } from '../../engine/api/recording-types';
import { callText, outcomeOf, signatureOf } from '../../engine/record/call-text';
import { fenced } from '../text/markdown';
import { textOf } from '../values/value-items';

const { Collapsed, None } = vscode.TreeItemCollapsibleState;
const GROUP_ICONS = { fold: 'layers', cause: 'zap', page: 'ellipsis', failures: 'error' };

const iconOf = (name: string, isFailed: boolean): vscode.ThemeIcon =>
  new vscode.ThemeIcon(name, isFailed ? new vscode.ThemeColor('gloss.errorForeground') : undefined);

function timeOf({ milliseconds, isRough }: Call): string {
  if (milliseconds === undefined) return '';
  return isRough ? `≈ ${Math.round(milliseconds)} ms` : `${milliseconds.toFixed(2)} ms`;
}

export function callItem(call: Call): vscode.TreeItem {
  const command = { command: 'gloss.chooseCall', title: 'Show Call', arguments: [call.call] };
  if (call.log !== undefined) {
    const tooltip = new vscode.MarkdownString(fenced(call.log, 'plaintext'));
    return { label: textOf(call.log), iconPath: iconOf('output', false), tooltip, command };
  }
  const time = timeOf(call);
  const isFailed = call.error !== undefined;
  return {
    label: textOf(signatureOf(call)),
    collapsibleState: call.hasCalls || call.hasLogs ? Collapsed : None,
    description: textOf(`${outcomeOf(call)}${time && ` · ${time}`}`),
    tooltip: new vscode.MarkdownString(
      fenced(`${callText(call)}\n${time && `${time} while recorded`}`, 'plaintext'),
    ),
    iconPath: iconOf(isFailed ? 'error' : 'symbol-method', isFailed),
    command,
  };
}

export function groupItem({ kind, label, count, failed }: GroupRow): vscode.TreeItem {
  const facts = [
    ...(kind === 'fold' || kind === 'failures' ? [`× ${count.toLocaleString('en')}`] : []),
    ...(failed && kind !== 'failures' ? [`${failed.toLocaleString('en')} failed`] : []),
  ];
  return {
    label: textOf(label),
    collapsibleState: Collapsed,
    description: facts.join(' · '),
    iconPath: iconOf(GROUP_ICONS[kind], failed > 0),
  };
}
