// What the suites do with the real `vscode` module. They see Gloss only as another extension could.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');

const root = vscode.workspace.workspaceFolders[0].uri.fsPath;
const command = vscode.commands.executeCommand;

async function eventually(check) {
  return (await import('../support/eventually.mjs')).eventually(check);
}

function write(name, text) {
  const file = path.resolve(root, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
  return file;
}

async function show(document) {
  const editor = await vscode.window.showTextDocument(document, { preview: false });
  await eventually(() => assert.equal(vscode.window.activeTextEditor?.document, document));
  return editor;
}

async function open(name, text) {
  return show(await vscode.workspace.openTextDocument(write(name, text)));
}

async function openUntitled(language, content) {
  return show(await vscode.workspace.openTextDocument({ language, content }));
}

/** Runs a command with a cursor at the start of each of these lines, counted from 1. */
async function runAt(id, ...lines) {
  vscode.window.activeTextEditor.selections = lines.map(
    (line) => new vscode.Selection(line - 1, 0, line - 1, 0),
  );
  await command(id);
}

/** The Markdown parts of all hovers at a place. Without a column, that is the line's note. */
async function hoverParts(line, column) {
  const { document } = vscode.window.activeTextEditor;
  const { end } = document.lineAt(line - 1).range;
  const position = column ? end.with({ character: column - 1 }) : end;
  const hovers = await command('vscode.executeHoverProvider', document.uri, position);
  return hovers.flatMap(({ contents }) => contents);
}

/** What the hovers of a line's notes hold in code blocks. */
async function noteAt(line) {
  const blocks = (await hoverParts(line)).map(({ value }) =>
    /^(`{3,})(?:javascript|plaintext)\n([^]*)\n\1$/m.exec(value),
  );
  return blocks.flatMap((block) => block?.[2] ?? []).join('\n');
}

/** Follows the link with this label in a line's hover. */
async function follow(line, label) {
  const markdown = (await hoverParts(line)).map(({ value }) => value).join('\n');
  const links = [...markdown.matchAll(/\[((?:\\.|[^\\\]])*)\]\(command:([\w.]+)\?(.*?)\)/g)];
  const link = links.find(([, text]) => text.replace(/\\(.)/g, '$1') === label);
  assert.ok(link, `No link ${label} in ${markdown}`);
  await command(link[2], ...JSON.parse(decodeURIComponent(link[3])));
}

function problems(uri = vscode.window.activeTextEditor.document.uri) {
  return vscode.languages
    .getDiagnostics(uri)
    .filter(({ source }) => source === 'Gloss')
    .map(({ range, message }) => `${range.start.line + 1}: ${message}`);
}

async function closeEditors() {
  while (vscode.window.tabGroups.all.some(({ tabs }) => tabs.length > 0)) {
    await command('workbench.action.revertAndCloseActiveEditor');
  }
}

module.exports = {
  root,
  command,
  eventually,
  write,
  show,
  open,
  openUntitled,
  runAt,
  hoverParts,
  noteAt,
  follow,
  problems,
  closeEditors,
};
