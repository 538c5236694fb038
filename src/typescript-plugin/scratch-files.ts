// An untitled file is in no project, so TypeScript knows neither Node nor the workspace's packages.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type ts from 'typescript';

export interface Configuration {
  /** Where packages are looked for, in order. */
  folders?: string[];
}

const isScratch = (file: string): boolean => /(^|\/)\^\/untitled\//.test(file);
const IN_SPECIFIER = /(from|import|require)\s*\(?\s*['"](\w[\w-]*|@[\w-]*)?$/;

function dependenciesIn(folder: string): string[] {
  try {
    const { dependencies, devDependencies } = JSON.parse(
      readFileSync(path.join(folder, 'package.json'), 'utf8'),
    ) as Record<string, object | undefined>;
    return Object.keys({ ...dependencies, ...devDependencies });
  } catch {
    return [];
  }
}

export class ScratchFiles {
  private folders: string[];
  private readonly givenOptions: () => ts.CompilerOptions;
  private made: { from: ts.CompilerOptions; options: ts.CompilerOptions } | undefined;

  constructor(
    private readonly typescript: typeof ts,
    private readonly info: ts.server.PluginCreateInfo,
  ) {
    const { languageServiceHost: host, project } = info;
    this.folders = (info.config as Configuration).folders ?? [];
    this.givenOptions = host.getCompilationSettings.bind(host);
    // A project that is closing has no roots.
    host.getCompilationSettings = () =>
      project.getRootFiles()?.some(isScratch) ? this.options() : this.givenOptions();
    const resolve = host.resolveModuleNameLiterals?.bind(host);
    if (resolve)
      host.resolveModuleNameLiterals = (literals, file, ...rest) =>
        resolve(literals, file, ...rest).map(
          (found, at) => (isScratch(file) && this.findPackage(literals[at]!.text)) || found,
        );
  }

  configure({ folders = [] }: Configuration): void {
    this.folders = folders;
    this.made = undefined;
    this.info.project.setCompilerOptions(this.givenOptions());
    this.info.project.refreshDiagnostics();
  }

  /** The workspace's packages, where a module's name is being typed. */
  packagesAt(file: string, position: number): ts.CompletionEntry[] {
    const snapshot = isScratch(file) && this.info.languageServiceHost.getScriptSnapshot(file);
    if (!snapshot || !IN_SPECIFIER.test(snapshot.getText(Math.max(0, position - 100), position)))
      return [];
    const kind = this.typescript.ScriptElementKind.externalModuleName;
    return [...new Set(this.folders.flatMap(dependenciesIn))]
      .filter((name) => !name.startsWith('@types/'))
      .map((name) => ({ name, kind, sortText: '0' }));
  }

  private options(): ts.CompilerOptions {
    const from = this.givenOptions();
    if (this.made?.from === from) return this.made.options;
    // Gloss brings Node's types, for a workspace that has none.
    const homes = [...this.folders, path.join(__dirname, '..')];
    const options = {
      ...from,
      moduleDetection: this.typescript.ModuleDetectionKind.Force,
      types: ['node'],
      typeRoots: homes.map((home) =>
        path.join(home, 'node_modules', '@types').replaceAll('\\', '/'),
      ),
      // A package with no types is read for them, and a sketch needs no annotations.
      allowJs: true,
      maxNodeModuleJsDepth: 2,
      noImplicitAny: false,
      skipLibCheck: true,
    };
    this.made = { from, options };
    return options;
  }

  private findPackage(name: string): ts.ResolvedModuleWithFailedLookupLocations | undefined {
    const { typescript, info } = this;
    if (name.startsWith('.') || isBuiltin(name)) return undefined;
    return this.folders
      .map((folder) =>
        typescript.resolveModuleName(
          name,
          path.join(folder, 'scratch.ts'),
          this.options(),
          info.serverHost,
        ),
      )
      .find(({ resolvedModule }) => resolvedModule);
  }
}
