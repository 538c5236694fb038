import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';

/** No welcome page, and nothing that reaches for the network. */
const quietSettings = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'telemetry.telemetryLevel': 'off',
  'chat.disableAIFeatures': true,
  'typescript.disableAutomaticTypeAcquisition': true,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'npm.fetchOnlinePackageInfo': false,
  'json.schemaDownload.enable': false,
  'git.openRepositoryInParentFolders': 'never',
  // The browser's workbench saves by itself, and the desktop's does not.
  'files.autoSave': 'off',
};

/** Makes a VS Code profile in `folder`. `args` tell desktop VS Code or code-server to use it. */
export async function createProfile(folder, settings = {}) {
  const userData = path.join(folder, 'data');
  const settingsFile = path.join(userData, 'User', 'settings.json');
  await mkdir(path.dirname(settingsFile), { recursive: true });
  await writeFile(settingsFile, JSON.stringify({ ...quietSettings, ...settings }, null, 2));
  const args = ['--user-data-dir', userData, '--extensions-dir', path.join(folder, 'extensions')];
  return { folder, logs: path.join(userData, 'logs'), args };
}
