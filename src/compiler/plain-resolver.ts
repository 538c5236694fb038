// webpack's resolver, of which oxc's is a port, for where the native one does not load.
import fs from 'node:fs';
import { CachedInputFileSystem, create } from 'enhanced-resolve';

interface Options {
  conditionNames: string[];
  extensions: string[];
  extensionAlias: Record<string, string[]>;
  mainFields: string[];
}

export interface Resolver {
  sync(folder: string, specifier: string): { path?: string; error?: string };
  cloneWithOptions(options: Options): Resolver;
  clearCache(): void;
}

export class PlainResolver implements Resolver {
  private readonly find: ReturnType<typeof create.sync>;

  constructor(
    options: Options,
    private readonly fileSystem = new CachedInputFileSystem(fs, Infinity),
  ) {
    this.find = create.sync({ ...options, fileSystem });
  }

  sync(folder: string, specifier: string): { path?: string; error?: string } {
    try {
      // It marks a `#` that is part of a name.
      return { path: (this.find(folder, specifier) || undefined)?.replaceAll('\0#', '#') };
    } catch (error) {
      return { error: (error as Error).message };
    }
  }

  cloneWithOptions(options: Options): Resolver {
    return new PlainResolver(options, this.fileSystem);
  }

  clearCache(): void {
    this.fileSystem.purge();
  }
}
