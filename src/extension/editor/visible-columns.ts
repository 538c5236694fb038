// How many characters fit across an editor. VS Code does not say, but it tells its groups' sizes.
import * as vscode from 'vscode';

interface Layout {
  size?: number;
  groups?: Layout[];
}

/** Of common fixed-width fonts, in parts of their size. */
const CHARACTER = 0.61;
/** In pixels. */
const GUTTER_AND_SCROLLBAR = 85;
const MINIMAP = 100;
const UNKNOWN_WIDTH = 1000;

/** In the order of their view columns. A group above another has a height for its size. */
const widthsIn = ({ groups = [] }: Layout, isRow: boolean, width: number): number[] =>
  groups.flatMap((group) => {
    const own = isRow && group.size && group.size > 1 ? group.size : width;
    return group.groups ? widthsIn(group, !isRow, own) : own;
  });

export async function visibleColumns({ document, viewColumn }: vscode.TextEditor): Promise<number> {
  const layout = await vscode.commands.executeCommand<Layout & { orientation: number }>(
    'vscode.getEditorLayout',
  );
  const width = widthsIn(layout, layout.orientation === 0, UNKNOWN_WIDTH)[(viewColumn ?? 0) - 1];
  const settings = vscode.workspace.getConfiguration('editor', document);
  const taken = GUTTER_AND_SCROLLBAR + (settings.get('minimap.enabled') ? MINIMAP : 0);
  const character = CHARACTER * (settings.get<number>('fontSize') || 14);
  // Each side of a diff has no column, and half a window at best.
  return Math.max(1, Math.floor(((width ?? UNKNOWN_WIDTH / 2) - taken) / character));
}
