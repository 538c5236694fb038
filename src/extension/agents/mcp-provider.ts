// Offers `gloss mcp` to VS Code's agents, one server for each folder.
import { createHash } from 'node:crypto';
import * as vscode from 'vscode';
import { readOptions } from '../repls/read-options';
import { isAllowed } from './permissions';

/** What VS Code has had since 1.101. The types are those of the oldest version that Gloss runs on. */
interface McpApi {
  McpStdioServerDefinition?: new (
    label: string,
    command: string,
    args: string[],
    env: Record<string, string | null>,
    version: string,
  ) => object;
  lm?: {
    registerMcpServerDefinitionProvider?(
      id: string,
      provider: {
        onDidChangeMcpServerDefinitions: vscode.Event<void>;
        provideMcpServerDefinitions(): object[];
      },
    ): vscode.Disposable;
  };
}

function launchOf(folder: vscode.WorkspaceFolder): {
  args: string[];
  env: Record<string, string | null>;
} {
  const root = folder.uri.fsPath;
  const {
    nodePath,
    nodeArgs = [],
    env,
    envFile,
    cwd,
    preload,
    toolchain,
    restricted,
  } = readOptions(folder, root);
  const values = { node: nodePath, 'env-file': envFile, cwd, preload, toolchain };
  const joined = (['application', 'editor'] as const).filter(isAllowed);
  return {
    args: [
      root,
      ...Object.entries(values).flatMap(([flag, value]) => (value ? `--${flag}=${value}` : [])),
      ...nodeArgs.map((flag) => `--node-arg=${flag}`),
      ...(restricted ? ['--restricted'] : joined.map((what) => `--allow-${what}`)),
    ],
    env: { ...env, ELECTRON_RUN_AS_NODE: '1' },
  };
}

export function registerMcpProvider({ extension }: vscode.ExtensionContext): vscode.Disposable[] {
  const { lm, McpStdioServerDefinition: Definition } = vscode as McpApi;
  if (!lm?.registerMcpServerDefinitionProvider || !Definition) return [];
  const cli = vscode.Uri.joinPath(extension.extensionUri, 'dist', 'cli.js').fsPath;
  const { version } = extension.packageJSON as { version: string };
  const change = new vscode.EventEmitter<void>();

  function provideMcpServerDefinitions(): object[] {
    const open = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
    const folders = open.filter(({ uri }) => uri.scheme === 'file');
    return folders.map((folder) => {
      const { args, env } = launchOf(folder);
      const label = folders.length > 1 ? `Gloss (${folder.name})` : 'Gloss';
      // VS Code takes another version for a server that has to start again.
      const hash = createHash('sha1')
        .update(JSON.stringify([args, env]))
        .digest('hex');
      return new Definition!(
        label,
        process.execPath,
        [cli, 'mcp', ...args],
        env,
        `${version}+${hash.slice(0, 8)}`,
      );
    });
  }

  return [
    change,
    vscode.workspace.onDidGrantWorkspaceTrust(() => change.fire()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => change.fire()),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('gloss') && change.fire(),
    ),
    lm.registerMcpServerDefinitionProvider('gloss', {
      onDidChangeMcpServerDefinitions: change.event,
      provideMcpServerDefinitions,
    }),
  ];
}
