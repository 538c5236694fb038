import * as vscode from 'vscode';
import type { LineCoverage, Tint } from '../../engine/api/host-types';
import { rangeIn } from '../repls/documents';
import { labelStyles, type Label } from '../text/note-labels';
import { gutterIcon } from './gutter-icons';

export type Batches = Map<vscode.TextEditorDecorationType, vscode.DecorationOptions[]>;

const tintStates: Tint['state'][] = ['pending', 'done', 'failed'];
const coverageStates: LineCoverage['state'][] = ['covered', 'partial', 'unreached', 'failed'];

/** How notes, tints and the gutter look. The types are few and fixed, since each costs a call per paint. */
export class DecorationTypes {
  // VS Code orders the labels of a line by their types' keys, compared as text. So the types are
  // all alike and sorted that way, and a label brings its own colours.
  readonly #labels = labelStyles.map(createLabelType).sort((a, b) => (a.key < b.key ? -1 : 1));
  readonly #tints = tintStates.map(createTintType);
  readonly #gutter = coverageStates.map(createGutterType);

  /** What to set for each type, the unused ones included. */
  batches(
    document: vscode.TextDocument,
    labels: Label[],
    tints: Tint[],
    coverage: LineCoverage[],
  ): Batches {
    return new Map([
      ...this.#labels.map((type, index) => {
        const own = labels.filter(({ style }) => style === labelStyles[index]);
        return [type, own.map((label) => labelDecoration(document, label))] as const;
      }),
      ...this.#tints.map((type, index) => {
        const own = tints.filter(({ state }) => state === tintStates[index]);
        return [type, own.map((tint) => tintDecoration(document, tint))] as const;
      }),
      ...this.#gutter.map((type, index) => {
        const own = coverage.filter(({ state }) => state === coverageStates[index]);
        return [type, own.map(({ line }) => gutterDecoration(document, line))] as const;
      }),
    ]);
  }

  dispose(): void {
    for (const type of [...this.#labels, ...this.#tints, ...this.#gutter]) type.dispose();
  }
}

function createLabelType(): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    // These two keep a label at its line's end between a keystroke and the next paint.
    isWholeLine: true,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    after: { margin: '0 0 0 2ch', backgroundColor: new vscode.ThemeColor('gloss.noteBackground') },
  });
}

function createTintType(state: Tint['state']): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    backgroundColor: new vscode.ThemeColor(`gloss.${state}Background`),
    borderColor: new vscode.ThemeColor(`gloss.${state}Border`),
    borderStyle: state === 'done' ? 'dotted' : state === 'pending' ? 'dashed' : 'solid',
    borderWidth: '0 0 1px 0',
  });
}

function createGutterType(state: LineCoverage['state']): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    light: { gutterIconPath: vscode.Uri.parse(gutterIcon(state, 'light')) },
    dark: { gutterIconPath: vscode.Uri.parse(gutterIcon(state, 'dark')) },
  });
}

/** At the line's start only, or each row of a wrapped line would get a mark. */
function gutterDecoration(document: vscode.TextDocument, line: number): vscode.DecorationOptions {
  const { start } = document.lineAt(line - 1).range;
  return { range: new vscode.Range(start, start) };
}

function labelDecoration(document: vscode.TextDocument, label: Label): vscode.DecorationOptions {
  const { end } = document.lineAt(label.line - 1).range;
  return {
    range: new vscode.Range(end, end),
    renderOptions: {
      after: {
        // CSS would collapse a run of ordinary spaces.
        contentText: `\u202f${label.text.replaceAll(' ', '\u00a0')}\u202f`,
        color: new vscode.ThemeColor(`gloss.${label.style}Foreground`),
        fontStyle: label.style === 'stale' ? 'italic' : 'normal',
      },
    },
  };
}

function tintDecoration(document: vscode.TextDocument, tint: Tint): vscode.DecorationOptions {
  return {
    range: rangeIn(document, tint),
  };
}
