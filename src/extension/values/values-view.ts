// The Values view: the active file's watches, scope and results, as a tree that opens lazily.
import * as vscode from 'vscode';
import type { HostedRepl } from '../../engine/api/host-types';
import type { ValueNode, ValueRef, Values } from '../../engine/api/value-types';
import { TreeRefresher } from '../editor/tree-refresher';
import { isScript } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { itemOf, textOf } from './value-items';
import type { Watches } from './watches';

const REFRESH_MS = 250;

type Section = 'Inspected' | 'Watches' | 'Scope' | 'Results';

/** A value's row has a `ref`, which is what commands look for. */
export type Row =
  | { section: Section }
  | { section: Section; parent: Row; node: ValueNode; ref: ValueRef; repl: HostedRepl }
  | { section: Section; parent: Row; problem: string };

const idOf = (section: Section, ref: ValueRef): string => JSON.stringify([section, ref]);

export class ValuesView implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  readonly #changed = new vscode.EventEmitter<undefined>();
  readonly #refresher = new TreeRefresher(
    { isVisible: () => this.#view.visible, announce: () => this.#changed.fire(undefined) },
    REFRESH_MS,
  );
  readonly #view: vscode.TreeView<Row>;
  readonly #listeners: vscode.Disposable[];
  readonly #sections = new Map<Section, Row>();
  /** It stays while the focus is in the view, a panel or a diff. */
  #document: vscode.TextDocument | undefined;
  /** What was last opened from a note, a hover or a search. */
  #inspected: ValueRef | undefined;
  /** Its file may run in several. */
  #inspectedIn: HostedRepl | undefined;
  #inspections = 0;

  readonly onDidChangeTreeData = this.#changed.event;

  constructor(
    private readonly repls: Repls,
    private readonly watches: Watches,
  ) {
    this.#view = vscode.window.createTreeView('gloss.values', {
      treeDataProvider: this,
      showCollapseAll: true,
    });
    this.#listeners = [
      vscode.window.onDidChangeActiveTextEditor((editor) => this.#follow(editor)),
      this.#view.onDidChangeVisibility(() => this.#refresher.visibilityChanged()),
      repls.onNotes((file) => file === this.file && this.refresh()),
      // A run in any file can change this one's objects.
      repls.onStatus(() => this.refresh()),
      repls.onRemoval(() => this.refresh()),
    ];
    this.#follow(vscode.window.activeTextEditor);
  }

  get file(): string | undefined {
    return this.#document && this.repls.names.fileOf(this.#document);
  }

  refresh(): void {
    this.#refresher.request();
  }

  /** Puts a value at the top of the view, open. */
  async inspect(repl: HostedRepl, ref: ValueRef): Promise<void> {
    // It says why, if the value is gone.
    await repl.values.describe(ref);
    this.#inspected = ref;
    this.#inspectedIn = repl;
    this.#inspections++;
    this.#document = this.repls.names.documentOf(ref.file) ?? this.#document;
    const wasVisible = this.#view.visible;
    this.#refresher.requestNow();
    await vscode.commands.executeCommand('gloss.values.focus');
    // This only scrolls up, and VS Code refuses it while the tree is being read again.
    if (wasVisible)
      await this.#view
        .reveal(this.#section('Inspected'), { select: false, expand: true })
        .then(undefined, () => {});
  }

  getTreeItem(row: Row): vscode.TreeItem {
    if ('node' in row) {
      const item = itemOf(row.node, idOf(row.section, row.ref));
      if (row.section !== 'Inspected') return item;
      // Under a new id, VS Code forgets that the row was closed.
      item.id += `${this.#inspections}`;
      if (row.node.canExpand && !('node' in row.parent))
        item.collapsibleState = vscode.TreeItemCollapsibleState.Expanded;
      return item;
    }
    if ('problem' in row) {
      return { label: textOf(row.problem), iconPath: new vscode.ThemeIcon('info') };
    }
    const { section } = row;
    return {
      id: section,
      label: section,
      collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
    };
  }

  getParent(row: Row): Row | undefined {
    return 'parent' in row ? row.parent : undefined;
  }

  async getChildren(row?: Row): Promise<Row[]> {
    if (!row) this.#refresher.rootWasRead();
    const { file } = this;
    const own = this.#document && !this.#document.isClosed && this.repls.find(this.#document)?.repl;
    const inspectedIn = this.repls.all.find((owner) => owner.repl === this.#inspectedIn)?.repl;
    const repl = row?.section === 'Inspected' ? inspectedIn : own;
    if (!file || !repl || repl.status.state === 'stopped') return [];
    if (!row) {
      const sections: (Section | false)[] = [
        this.#inspected?.file === file && !!inspectedIn && 'Inspected',
        this.watches.of(file).length > 0 && 'Watches',
        'Scope',
        'Results',
      ];
      return sections.filter((section) => !!section).map((section) => this.#section(section));
    }
    const { section } = row;
    try {
      const nodes = await ('node' in row
        ? repl.values.children(row.ref)
        : this.#rootsOf(section, file, repl.values));
      return nodes.map((node) => ({ section, parent: row, node, ref: node.ref, repl }));
    } catch (error) {
      return [{ section, parent: row, problem: (error as Error).message }];
    }
  }

  dispose(): void {
    for (const each of [this.#view, this.#refresher, this.#changed, ...this.#listeners])
      each.dispose();
  }

  #section(section: Section): Row {
    if (!this.#sections.has(section)) this.#sections.set(section, { section });
    return this.#sections.get(section)!;
  }

  async #rootsOf(section: Section, file: string, values: Values): Promise<ValueNode[]> {
    if (section === 'Scope') return values.scope(file);
    if (section === 'Results') return values.results(file);
    if (section === 'Watches')
      return Promise.all(this.watches.of(file).map((each) => values.watch(file, each)));
    if (!this.#inspected) return [];
    const node = await values.describe(this.#inspected);
    return [{ ...node, name: node.line === undefined ? (node.path ?? node.name) : node.name }];
  }

  #follow(editor: vscode.TextEditor | undefined): void {
    if (!editor || !isScript(editor.document) || editor.document === this.#document) return;
    this.#document = editor.document;
    this.#view.description = this.repls.names.labelOf(this.repls.names.fileOf(editor.document));
    this.refresh();
  }
}
