// A quick pick over a value's property paths, which the worker filters as one types.
import * as vscode from 'vscode';
import type { Search, ValueNode } from '../../engine/api/value-types';
import type { ChosenValue } from './chosen-value';
import { textOf } from './value-items';

const PREFIXES: Record<string, Search['by']> = { '.': 'name', '=': 'value', ':': 'type' };

type Item = vscode.QuickPickItem & { node?: ValueNode };

function searchOf(typed: string): Search {
  const by = PREFIXES[typed[0] ?? ''];
  return by ? { by, text: typed.slice(1) } : { by: 'any', text: typed };
}

/** Gives the member that was chosen. */
export async function pickMember({ repl, ref }: ChosenValue): Promise<ValueNode | undefined> {
  const root = await repl.values.describe(ref);
  const pick = vscode.window.createQuickPick<Item>();
  pick.title = textOf(`Search in ${root.path ?? root.name}`);
  pick.placeholder =
    'A name or a value. Start with . for names only, = for values only, : for types';
  const message = (text: string): Item => ({ label: `$(info) ${textOf(text)}`, alwaysShow: true });

  // One search at a time: keys that come during it are served by the next.
  async function search(): Promise<void> {
    if (pick.busy) return;
    pick.busy = true;
    const typed = pick.value;
    try {
      const { matches, stopped } = await repl.values.search(ref, searchOf(typed));
      const items = matches.map((node): Item => {
        return {
          node,
          label: textOf(node.label),
          description: textOf(node.preview),
          alwaysShow: true,
        };
      });
      pick.items = [
        ...items,
        ...(stopped ? [message(stopped)] : items.length ? [] : [message('No matches')]),
      ];
    } catch (error) {
      pick.items = [message((error as Error).message)];
    }
    pick.busy = false;
    if (pick.value !== typed) await search();
  }

  return new Promise((resolve) => {
    pick.onDidChangeValue(search);
    pick.onDidAccept(() => {
      const node = pick.selectedItems[0]?.node;
      if (!node) return;
      resolve(node);
      pick.hide();
    });
    pick.onDidHide(() => {
      resolve(undefined);
      pick.dispose();
    });
    pick.show();
    void search();
  });
}
