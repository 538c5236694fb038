// Marks each `//=>` example as met or not, and offers to update one that is not.
import * as vscode from 'vscode';
import { aroundDifference, mayHaveExamples } from '../engine/api/example-text';
import type { Example } from '../engine/api/host-types';
import { Throttle } from './editor/throttle';
import type { LiveFiles } from './live/live-files';
import { openScripts, rangeIn, scriptSelector } from './repls/documents';
import type { Repls } from './repls/repls';

const updateInterval = 120;
const SOURCE = 'Gloss example';

const markType = (contentText: string, colour: string): vscode.TextEditorDecorationType =>
  vscode.window.createTextEditorDecorationType({
    before: { contentText, color: new vscode.ThemeColor(colour), margin: '0 0 0 0.6ch' },
  });

export function registerExamples(repls: Repls, lives: LiveFiles): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection('gloss-examples');
  const [metType, unmetType] = [
    markType('✓', 'gloss.valueForeground'),
    markType('✗', 'gloss.errorForeground'),
  ];
  const judged = new Map<vscode.TextDocument, { version: number; examples: Example[] }>();

  async function judge(document: vscode.TextDocument): Promise<void> {
    const { version } = document;
    const source = repls.names.sourceOf(document);
    const repl = repls.find(document)?.repl;
    const hasAny = mayHaveExamples(source.text) && !!repl?.notes(source.file).length;
    if ((!hasAny && !judged.has(document)) || lives.find(document)?.isSettling) return;
    // A text that the compiler refuses has nothing to judge.
    const all = hasAny ? await repl!.examples(source).catch(() => []) : [];
    if (document.version !== version || document.isClosed) return;
    const examples = all.filter(({ got }) => got !== undefined);
    if (examples.length) judged.set(document, { version, examples });
    else judged.delete(document);
    const unmet = examples.filter(({ isMet }) => !isMet);
    collection.set(
      document.uri,
      unmet.map((example) => {
        const { wanted, got } = aroundDifference(example.wanted, example.got!);
        const message = `Wanted ${wanted || 'nothing'}, but got ${got}`;
        return Object.assign(
          new vscode.Diagnostic(
            rangeIn(document, example),
            message,
            vscode.DiagnosticSeverity.Warning,
          ),
          { source: SOURCE },
        );
      }),
    );
    const marks = (some: Example[]): vscode.Range[] =>
      some.map((example) => rangeIn(document, example));
    for (const editor of vscode.window.visibleTextEditors.filter(
      (each) => each.document === document,
    )) {
      editor.setDecorations(metType, marks(examples.filter(({ isMet }) => isMet)));
      editor.setDecorations(unmetType, marks(unmet));
    }
  }

  function fixesFor(document: vscode.TextDocument, range: vscode.Range): vscode.CodeAction[] {
    const { version, examples = [] } = judged.get(document) ?? {};
    const unmet = version === document.version ? examples.filter(({ update }) => update) : [];
    const here = unmet.filter(({ line }) => range.start.line < line && line <= range.end.line + 1);
    const fix = (title: string, some: Example[]): vscode.CodeAction => {
      const edit = new vscode.WorkspaceEdit();
      for (const example of some)
        edit.replace(document.uri, rangeIn(document, example), example.update!);
      return Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), { edit });
    };
    if (!here.length) return [];
    return [
      fix('Update this example', here),
      ...(unmet.length > here.length
        ? [fix(`Update all ${unmet.length} examples that are not met`, unmet)]
        : []),
    ];
  }

  const throttle = new Throttle(() => {
    const shown = new Set(vscode.window.visibleTextEditors.map(({ document }) => document));
    for (const document of openScripts())
      if (shown.has(document) || judged.has(document)) void judge(document);
  }, updateInterval);
  const request = (): void => void (repls.all.length + judged.size > 0 && throttle.request());

  return [
    collection,
    metType,
    unmetType,
    throttle,
    repls.onNotes(request),
    repls.onRemoval(request),
    lives.onSettle(request),
    vscode.window.onDidChangeVisibleTextEditors(request),
    vscode.workspace.onDidChangeTextDocument(({ document }) => judged.has(document) && request()),
    vscode.workspace.onDidCloseTextDocument(
      (document) => judged.delete(document) && collection.delete(document.uri),
    ),
    vscode.languages.registerCodeActionsProvider(
      scriptSelector,
      { provideCodeActions: fixesFor },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
  ];
}
