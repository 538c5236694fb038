// Who changed this: from a variable or a member to the moments at which it changed.
import * as vscode from 'vscode';
import type { Change } from '../../engine/api/recording-types';
import type { ValueRef } from '../../engine/api/value-types';
import type { Repls } from '../repls/repls';
import { valueCommand } from '../values/chosen-value';
import { textOf } from '../values/value-items';
import type { TimeTravel } from './time-travel';

const LISTED = 400;

interface Item extends vscode.QuickPickItem {
  moment?: number;
  /** It leads to the changes around its moment, for which this list had no room. */
  isMore?: boolean;
}

const momentOf = ({ root }: ValueRef): number | undefined =>
  'moment' in root ? root.moment : undefined;

export function registerChangeCommands(repls: Repls, travel: TimeTravel): vscode.Disposable[] {
  async function nameOf(ref: ValueRef): Promise<string> {
    const { path, name } = await travel.repl.values.describe(ref);
    return textOf(path ?? name);
  }

  function itemOf({ moment, text, by, location, isOutside }: Change, number: number): Item {
    const place = location ? `${repls.names.labelOf(location.file)}:${location.line}` : '';
    const who = isOutside ? `by code that is not recorded, before ${by}` : by;
    return { moment, label: textOf(text), description: textOf(`#${number} · ${who} · ${place}`) };
  }

  async function goToLast(ref: ValueRef): Promise<void> {
    const lastUpTo = async (moment: number | undefined): Promise<Change | undefined> => {
      const { changes, start, before } = await travel.recording.changes(ref, 1, moment);
      return changes[before - start - 1];
    };
    let last = await lastUpTo(momentOf(ref));
    // From a change's own moment, it goes on to the one before.
    if (last && last.moment === travel.chosen?.moment) last = await lastUpTo(last.moment - 1);
    if (!last) {
      const message = `No earlier change of ${await nameOf(ref)} was recorded.`;
      return void vscode.window.showInformationMessage(message);
    }
    await travel.visit(last.moment);
    const how = last.isOutside
      ? 'Code that is not recorded changed it before this'
      : 'Changed here';
    vscode.window.setStatusBarMessage(textOf(`${how}: ${last.text}`), 5000);
  }

  async function list(ref: ValueRef, around = momentOf(ref)): Promise<void> {
    const { changes, start, before, total } = await travel.recording.changes(ref, LISTED, around);
    const name = await nameOf(ref);
    if (!total)
      return void vscode.window.showInformationMessage(`No change of ${name} was recorded.`);
    const items = changes.map((change, at) => itemOf(change, start + at + 1));
    const more = (count: number, when: string, edge: Item | undefined): Item[] =>
      count > 0
        ? [{ label: `$(ellipsis) ${count} ${when}`, moment: edge?.moment, isMore: true }]
        : [];
    const pick = vscode.window.createQuickPick<Item>();
    pick.title = `${total === 1 ? 'One change' : `${total} changes`} of ${name}`;
    pick.placeholder = 'Choose a change to go to its moment';
    pick.matchOnDescription = true;
    pick.items = [
      ...more(start, 'earlier', items[0]),
      ...items,
      ...more(total - start - items.length, 'later', items.at(-1)),
    ];
    pick.activeItems = [items[Math.max(0, before - start - 1)]!];
    const chosen = await new Promise<Item | undefined>((resolve) => {
      pick.onDidAccept(() => resolve(pick.selectedItems[0]));
      pick.onDidHide(() => resolve(undefined));
      pick.show();
    });
    pick.dispose();
    if (chosen?.moment === undefined) return;
    await (chosen.isMore ? list(ref, chosen.moment) : travel.visit(chosen.moment));
  }

  const command = (id: string, act: (ref: ValueRef) => Promise<void>): vscode.Disposable =>
    valueCommand(repls, travel)(id, ({ repl, ref }) => {
      if (repl !== travel.repl)
        throw new Error(`That value is not in ${travel.repl.target.name}, which was recorded.`);
      return act(ref);
    });

  return [
    command('gloss.goToLastChange', goToLast),
    command('gloss.listChanges', (ref) => list(ref)),
  ];
}
