// The Node version that a project asks for, and where version managers keep it.
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { foldersUpFrom, readJson } from '../project/folders';
import { readText } from '../text/read-text';

export interface Pin {
  version: string;
  file: string;
}

const LTS_NAMES: Record<string, string> = {
  gallium: '16',
  hydrogen: '18',
  iron: '20',
  jod: '22',
  krypton: '24',
};

export function findPin(root: string): Pin | undefined {
  for (const folder of foldersUpFrom(root)) {
    for (const name of ['.nvmrc', '.node-version']) {
      const file = path.join(folder, name);
      const version = existsSync(file) && /^\s*([^#\s]+)/m.exec(readText(file).text)?.[1];
      if (version) return { version, file };
    }
    const file = path.join(folder, 'package.json');
    const version = readJson<{ volta?: { node?: unknown } }>(file)?.volta?.node;
    if (typeof version === 'string') return { version, file };
  }
  return undefined;
}

/** Folders that hold a folder for each version. */
function versionFolders(env: NodeJS.ProcessEnv): string[] {
  const home = env.HOME ?? homedir();
  const data = env.XDG_DATA_HOME ?? path.join(home, '.local', 'share');
  const under = (inner: string, ...bases: (string | undefined)[]): string[] =>
    bases.flatMap((base) => (base ? [path.join(base, inner)] : []));
  const windows = (base: string | undefined, name: string): string | undefined =>
    base && path.join(base, name);
  return [
    ...under('versions/node', env.NVM_DIR, `${home}/.nvm`, `${home}/.config/nvm`),
    ...under('.', env.NVM_HOME),
    ...under('node-versions', env.FNM_DIR, `${data}/fnm`, `${home}/.fnm`),
    ...under(
      'node-versions',
      `${home}/Library/Application Support/fnm`,
      windows(env.APPDATA, 'fnm'),
    ),
    ...under(
      'tools/image/node',
      env.VOLTA_HOME,
      `${home}/.volta`,
      windows(env.LOCALAPPDATA, 'Volta'),
    ),
    ...under('installs/nodejs', env.ASDF_DATA_DIR, `${home}/.asdf`),
    ...under('installs/node', env.MISE_DATA_DIR, `${data}/mise`),
    ...under('versions', env.NODENV_ROOT, `${home}/.nodenv`),
    ...under('n/versions/node', env.N_PREFIX, '/usr/local'),
  ];
}

export function fitsPin(version: string, pin: string): boolean {
  const wanted = pin.toLowerCase().replace(/^v|\.x$/g, '');
  if (/^(node|stable|latest|current)$/.test(wanted)) return true;
  if (/^lts([/-](\*|latest))?$/.test(wanted)) return parseInt(version) % 2 === 0;
  return `${version}.`.startsWith(`${LTS_NAMES[wanted.replace(/^lts[/-]/, '')] ?? wanted}.`);
}

/** The newest installed Node that fits. */
export function installedNode({ version: pin }: Pin, env: NodeJS.ProcessEnv): string | undefined {
  const binaries = ['bin/node', 'installation/bin/node', 'node.exe', 'installation/node.exe'];
  return versionFolders(env)
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder).map((name) => ({ folder, name, version: name.replace(/^v/, '') })),
    )
    .filter(({ version }) => /^\d+\.\d+\.\d+$/.test(version) && fitsPin(version, pin))
    .sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }))
    .flatMap(({ folder, name }) => binaries.map((binary) => path.join(folder, name, binary)))
    .find((file) => existsSync(file));
}
