// The Calls view: the recording as a tree that opens lazily, or the matches of a search.
import * as vscode from 'vscode';
import type { Call, Parent, RecordingState } from '../../engine/api/recording-types';
import { callText, outcomeOf, signatureOf } from '../../engine/record/call-text';
import { TreeRefresher } from '../editor/tree-refresher';
import { fenced } from '../text/markdown';
import { textOf } from '../values/value-items';
import type { TimeTravel } from './time-travel';

const PAGE = 200;

type Row =
  { call: Call; id: string } | { parent: Parent; start: number; id: string } | { problem: string };

function messageOf(state: RecordingState | undefined): string | undefined {
  if (state?.isFull) {
    return `The recording is full: ${state.missed.toLocaleString('en')} later calls are missing, and so are the ends of those that were running. The setting gloss.recordingLimit gives it more room.`;
  }
  return state?.calls === 0 ? 'No function of the workspace has been called yet.' : undefined;
}

function itemOf(call: Call): vscode.TreeItem {
  const { Collapsed, None } = vscode.TreeItemCollapsibleState;
  const item = new vscode.TreeItem(textOf(signatureOf(call)), call.hasCalls ? Collapsed : None);
  const { milliseconds, isRough } = call;
  const time =
    milliseconds === undefined
      ? ''
      : isRough
        ? `≈ ${Math.round(milliseconds)} ms`
        : `${milliseconds.toFixed(2)} ms`;
  item.description = textOf(`${outcomeOf(call)}${time && ` · ${time}`}`);
  item.tooltip = new vscode.MarkdownString(
    fenced(`${callText(call)}\n${time && `${time} while recorded`}`, 'plaintext'),
  );
  item.iconPath =
    call.error === undefined
      ? new vscode.ThemeIcon('symbol-method')
      : new vscode.ThemeIcon('error', new vscode.ThemeColor('gloss.errorForeground'));
  item.command = { command: 'gloss.chooseCall', title: 'Show Call', arguments: [call.call] };
  return item;
}

export class CallsView implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  readonly #changed = new vscode.EventEmitter<undefined>();
  readonly #refresher = new TreeRefresher({
    isVisible: () => this.#view.visible,
    announce: () => this.#changed.fire(undefined),
  });
  readonly #view: vscode.TreeView<Row>;
  readonly #listeners: vscode.Disposable[];
  #search = '';

  readonly onDidChangeTreeData = this.#changed.event;

  constructor(private readonly travel: TimeTravel) {
    this.#view = vscode.window.createTreeView('gloss.calls', {
      treeDataProvider: this,
      showCollapseAll: true,
    });
    this.#listeners = [
      travel.onGrowth(() => this.#refresh()),
      this.#view.onDidChangeVisibility(() => this.#refresher.visibilityChanged()),
    ];
  }

  /** An empty text brings the tree back. */
  search(text: string): void {
    this.#search = text;
    void vscode.commands.executeCommand('setContext', 'gloss.isSearchingCalls', text !== '');
    this.#refresh();
  }

  getTreeItem(row: Row): vscode.TreeItem {
    if ('problem' in row)
      return { label: textOf(row.problem), iconPath: new vscode.ThemeIcon('info') };
    const { Collapsed } = vscode.TreeItemCollapsibleState;
    const item =
      'call' in row
        ? itemOf(row.call)
        : new vscode.TreeItem(
            row.start ? `Calls from no. ${row.start + 1} on` : 'As imported modules loaded',
            Collapsed,
          );
    item.id = row.id;
    return item;
  }

  async getChildren(row?: Row): Promise<Row[]> {
    if (!row) this.#refresher.rootWasRead();
    const { state } = this.travel;
    if (!state || (row && 'problem' in row)) return [];
    // One call can stand both as a match and under another match.
    const prefix = row?.id.split(' ')[0] ?? `${state.id}`;
    try {
      if (!row && this.#search) {
        const { calls, hasMore } = await this.travel.recording.search(this.#search);
        const rows = calls.map((call) => ({ call, id: `${prefix}:${call.call} match` }));
        if (calls.length === 0) return [{ problem: 'No call matches.' }];
        return hasMore ? [...rows, { problem: 'More calls match. Narrow the search.' }] : rows;
      }
      const { parent, start } =
        row && 'start' in row ? row : { parent: row?.call.call ?? ('own' as const), start: 0 };
      const { calls, hasMore } = await this.travel.recording.calls(parent, start, PAGE);
      const rows: Row[] = calls.map((call) => ({ call, id: `${prefix} ${call.call}` }));
      // A large project makes hundreds of calls before the code that one wants to see begins.
      if (!row && (await this.travel.recording.calls('loading', 0, 1)).calls.length)
        rows.unshift({ parent: 'loading', start: 0, id: `${prefix} loading` });
      return hasMore
        ? [...rows, { parent, start: start + PAGE, id: `${prefix} ${parent} ${start}` }]
        : rows;
    } catch (error) {
      return [{ problem: (error as Error).message }];
    }
  }

  dispose(): void {
    vscode.Disposable.from(
      this.#view,
      this.#refresher,
      this.#changed,
      ...this.#listeners,
    ).dispose();
  }

  #refresh(): void {
    const { state } = this.travel;
    this.#view.message = messageOf(state);
    const summary =
      state && `${state.calls.toLocaleString('en')} recorded${state.isOn ? '' : ', stopped'}`;
    this.#view.description = state && this.#search ? textOf(`matching ${this.#search}`) : summary;
    this.#refresher.requestNow();
  }
}
