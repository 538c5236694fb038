// The Calls view: the recording as a tree that opens lazily, or the matches of a search.
import * as vscode from 'vscode';
import type { Call, GroupRow, RecordingState } from '../../engine/api/recording-types';
import { TreeRefresher } from '../editor/tree-refresher';
import { textOf } from '../values/value-items';
import { callItem, groupItem } from './call-items';
import type { TimeTravel } from './time-travel';

type Row = { content: Call | GroupRow; id: string } | { problem: string };

/** A large project makes hundreds of calls before the code that one wants to see begins. */
const LOADING: GroupRow = {
  group: { parent: 'loading' },
  kind: 'page',
  label: 'As imported modules loaded',
  count: 0,
  failed: 0,
};

function messageOf(state: RecordingState | undefined): string | undefined {
  if (state?.isFull) {
    return `The recording is full: ${state.missed.toLocaleString('en')} later calls are missing, and so are the ends of those that were running. The setting gloss.recordingLimit gives it more room.`;
  }
  return state?.calls === 0 ? 'No function of the workspace has been called yet.' : undefined;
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
    const { content, id } = row;
    return { ...('group' in content ? groupItem(content) : callItem(content)), id };
  }

  async getChildren(row?: Row): Promise<Row[]> {
    if (!row) this.#refresher.rootWasRead();
    const { state } = this.travel;
    if (!state || (row && 'problem' in row)) return [];
    // One call can stand under a match, in a page and among the failed, so an id is a whole path.
    const rowOf = (content: Call | GroupRow): Row => ({
      content,
      id: `${row?.id ?? `${state.id}${this.#search}`} ${'group' in content ? Object.values(content.group).join() : content.call}`,
    });
    const { recording } = this.travel;
    try {
      if (row) {
        const { content } = row;
        const group = 'group' in content ? content.group : { parent: content.call };
        return (await recording.rows(group)).map(rowOf);
      }
      if (this.#search) {
        const { calls, hasMore, isPartial } = await recording.search(this.#search);
        const remarks = [
          ...(hasMore ? ['More calls match. Narrow the search.'] : []),
          ...(calls.length ? [] : ['No call matches.']),
          ...(isPartial ? ['There was no time to look into every object.'] : []),
        ];
        return [...calls.map(rowOf), ...remarks.map((problem) => ({ problem }))];
      }
      const [loading, own] = await Promise.all([
        recording.calls('loading', 0, 1),
        recording.rows({ parent: 'own' }),
      ]);
      return [...(loading.calls.length ? [LOADING] : []), ...own].map(rowOf);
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
