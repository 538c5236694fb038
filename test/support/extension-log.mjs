import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const aboutBuiltInExtension = /(_doActivateExtension|->) (ms-)?vscode\./;

/** The end of the extension host's log and of Gloss's output channels, in a VS Code profile. */
export function extensionLog(profile) {
  if (!existsSync(profile.logs)) return '';
  return readdirSync(profile.logs, { recursive: true })
    .filter((file) => /(exthost|gloss.*)\.log$/i.test(file))
    .map((file) => {
      const lines = readFileSync(path.join(profile.logs, file), 'utf8')
        .split('\n')
        .filter((line) => line && !aboutBuiltInExtension.test(line));
      return [`--- ${path.basename(file)}`, ...lines.slice(-30)].join('\n');
    })
    .join('\n');
}
