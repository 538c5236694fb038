// What the editor's benchmark measures Gloss against, from inside the same extension host.
const { monitorEventLoopDelay } = require('node:perf_hooks');
const vscode = require('vscode');

exports.activate = () => {
  const type = vscode.window.createTextEditorDecorationType({});
  const status = vscode.window.createStatusBarItem();
  let count = 0;
  let delays;

  // The number lets the page tell this paint from the last. It takes no work to find.
  vscode.commands.registerCommand('yardstick.paint', () => {
    const editor = vscode.window.activeTextEditor;
    const renderOptions = { after: { contentText: `c${++count}` } };
    editor.setDecorations(type, [{ range: editor.document.lineAt(0).range, renderOptions }]);
  });

  vscode.commands.registerCommand('yardstick.watch', () => {
    status.text = delays ? `stall ${delays.max / 1e6}` : '';
    status.show();
    delays?.disable();
    delays = delays ? undefined : monitorEventLoopDelay({ resolution: 1 });
    delays?.enable();
  });
};
