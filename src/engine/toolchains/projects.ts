// Finds the tool that builds a file, by looking at the files around it. It runs none of them.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { isInside } from '../processes/restriction';
import { foldersUpFrom, readJson, readOrNothing } from '../project/folders';
import { stampOf } from '../text/read-text';

export interface Project {
  tool: 'vite' | 'next' | 'angular' | 'react-native';
  root: string;
  configFile?: string;
  mode?: string;
  dependencies: ReadonlySet<string>;
  /** Its code is for a page, unless a file shows otherwise. */
  isForBrowsers: boolean;
  /** What the configuration's own plugins can change, where nothing in the code would tell. */
  rewrites: { code: boolean; imports: boolean };
}

export interface Manifest {
  scripts?: Record<string, unknown>;
  dependencies?: object;
  devDependencies?: object;
  peerDependencies?: object;
}

export const TOOL_NAMES: Record<Project['tool'], string> = {
  vite: 'Vite',
  next: 'Next',
  angular: 'Angular',
  'react-native': 'React Native',
};

const FOR_PAGES = ['react-dom', 'vue', 'svelte', 'solid-js', 'preact', 'lit', '@angular/core'];
const EXTENSIONS = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'];

/** The arguments of the first script that starts Vite's dev server. */
function viteArguments({ scripts = {} }: Manifest): string | undefined {
  const commands = [scripts.dev, scripts.start, ...Object.values(scripts)].map(String);
  const serving = /(?:^|[\s&;"'])vite(?=$|\s)(?!\s+(?:build|preview|optimize))([^&;|]*)/;
  return commands.map((command) => serving.exec(command)?.[1]).find((found) => found !== undefined);
}

function rewritesOf(configFile: string | undefined): Project['rewrites'] {
  const text = (configFile && readOrNothing(configFile)) ?? '';
  const hasOwnPlugin = /from\s*['"]\.[^'"]*(?<!\.json)['"]/.test(text);
  const code =
    hasOwnPlugin || /\btransform\s*[(:,]|plugin-(replace|inject|babel)|\bbabel\s*:/.test(text);
  return { code, imports: code || /\b(load|resolveId)\s*[(:,]|\bextensions\s*:/.test(text) };
}

function projectIn(root: string, names: readonly string[]): Project | undefined {
  const manifest =
    (names.includes('package.json') && readJson<Manifest>(path.join(root, 'package.json'))) || {};
  const dependencies = new Set(
    Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }),
  );
  const configOf = (tool: string): string | undefined => {
    const name = EXTENSIONS.map((each) => `${tool}.config.${each}`).find((each) =>
      names.includes(each),
    );
    return name && path.join(root, name);
  };
  const base = { root, dependencies, isForBrowsers: false, rewrites: rewritesOf(undefined) };

  const args = viteArguments(manifest);
  const option = (flags: string): string | undefined =>
    new RegExp(`\\s(?:${flags})[\\s=]+["']?([^\\s"']+)`).exec(args ?? '')?.[1];
  const named = option('--config|-c');
  const configFile = named ? path.resolve(root, named) : configOf('vite');
  const hasVite = configFile !== undefined || args !== undefined;
  if (dependencies.has('next') && (configOf('next') || !hasVite))
    return { ...base, tool: 'next', configFile: configOf('next') };
  if (hasVite) {
    const isForBrowsers =
      names.includes('index.html') ||
      args !== undefined ||
      FOR_PAGES.some((name) => dependencies.has(name));
    return {
      ...base,
      tool: 'vite',
      configFile,
      mode: option('--mode|-m'),
      isForBrowsers,
      rewrites: rewritesOf(configFile),
    };
  }
  if (names.includes('angular.json') || dependencies.has('@angular/core'))
    return { ...base, tool: 'angular', isForBrowsers: true };
  const isNative = dependencies.has('react-native') || dependencies.has('expo');
  return isNative ? { ...base, tool: 'react-native' } : undefined;
}

interface Folder {
  project: Project | undefined;
  hasManifest: boolean;
  stamp: string;
  /** The `look` in which the stamp was last compared. */
  look: number;
}

export class Projects {
  private readonly folders = new Map<string, Folder>();
  private readonly nearest = new Map<string, Project | undefined>();
  private look = 0;

  constructor(private readonly workspaceRoot: string) {}

  /** The disk may have changed. */
  doubt(): void {
    this.look++;
    this.nearest.clear();
  }

  of(file: string): Project | undefined {
    const folder = path.dirname(file);
    if (!this.nearest.has(folder)) this.nearest.set(folder, this.findFrom(folder));
    return this.nearest.get(folder);
  }

  /** Outside the workspace, which is all that was trusted, only the package that holds it counts. */
  private findFrom(start: string): Project | undefined {
    let hasPassedManifest = false;
    for (const folder of foldersUpFrom(start)) {
      const isOutside = !isInside(folder, this.workspaceRoot);
      if (isOutside && (hasPassedManifest || !isInside(this.workspaceRoot, folder))) break;
      const { project, hasManifest } = this.read(folder);
      if (project && (hasManifest || !isOutside)) return project;
      hasPassedManifest ||= hasManifest;
    }
    return undefined;
  }

  private read(folder: string): Folder {
    const known = this.folders.get(folder);
    if (known?.look === this.look) return known;
    const stampWith = (project: Project | undefined): string =>
      [folder, path.join(folder, 'package.json'), project?.configFile ?? []]
        .flat()
        .map((file) => stampOf(file).id)
        .join();
    if (known?.stamp === stampWith(known?.project))
      return Object.assign(known, { look: this.look });
    let names: string[] = [];
    try {
      names = readdirSync(folder);
    } catch {
      // A file that is not saved yet can be in a folder that is not there.
    }
    const project = projectIn(folder, names);
    const fresh = {
      project,
      hasManifest: names.includes('package.json'),
      stamp: stampWith(project),
      look: this.look,
    };
    this.folders.set(folder, fresh);
    return fresh;
  }
}

/** The body of the page that a project's code runs in, without what would load anything. */
export function pageOf({ root }: Project): string {
  const html =
    readOrNothing(path.join(root, 'index.html')) ??
    readOrNothing(path.join(root, 'src', 'index.html'));
  const body = /<body\b[^>]*>([^]*?)(<\/body|$)/i.exec(html?.slice(0, 200_000) ?? '')?.[1] ?? '';
  return body.replace(/<(script|iframe|noscript)\b[^]*?<\/\1>|<link\b[^>]*>/gi, '').trim();
}
