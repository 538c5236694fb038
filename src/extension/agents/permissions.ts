import * as vscode from 'vscode';

const SETTINGS = { application: 'allowApplication', editor: 'allowEditor' };

/** These settings are the user's own: no workspace can set them. */
export const isAllowed = (what: keyof typeof SETTINGS): boolean =>
  vscode.workspace.isTrusted &&
  vscode.workspace.getConfiguration('gloss.agents').get(SETTINGS[what]) === true;
