import * as vscode from 'vscode';
import { linkCommands, type Block } from '../text/markdown';

export function toMarkdown({ markdown, hasLinks }: Block): vscode.MarkdownString {
  const result = new vscode.MarkdownString(markdown);
  if (hasLinks) result.isTrusted = { enabledCommands: linkCommands };
  return result;
}
