// The worker knows a module by a file and a query. This keeps Vite's id and the side for each.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { STYLESHEET } from '../../protocol/assets';
import { builtCopy } from '../../protocol/built-code';
import { isInstalled } from '../../protocol/packages';
import type { Side } from '../../protocol/toolchain-messages';
import type { ModuleName, Resolution } from '../../protocol/worker-messages';
import { realPathOf } from '../../system/real-path';
import type { Documents } from '../documents/documents';
import { languageOf } from '../project/traits';
import type { Toolchains } from '../toolchains/toolchains';

export const keyOf = ({ file, query = '' }: ModuleName): string => `${file}?${query}`;

/** Nothing here is styled, so such a stylesheet is not worth building. */
export const isPlainStylesheet = (file: string, query = ''): boolean =>
  STYLESHEET.test(query || file) &&
  !/\.module\./.test(query || file) &&
  !query.includes('inline') &&
  /^($|vue&|svelte&)/.test(query);

interface Entry {
  id: string;
  isVirtual: boolean;
  /** Its file is a script or a component as it stands, with no query. */
  isWholeFile: boolean;
  side?: Side;
}

export class ModuleIds {
  private readonly entries = new Map<string, Entry>();
  /** Workspace files that are server code, whoever imports them. */
  private readonly ofServer = new Set<string>();

  constructor(
    private readonly toolchains: Toolchains,
    private readonly documents: Documents,
  ) {}

  /** Nothing for a script of the workspace's, which Gloss can load without being told. */
  find(module: ModuleName): Entry | undefined {
    return this.entries.get(keyOf(module));
  }

  sideOf(module: ModuleName): Side {
    const { file, side } = this.toolchains.current;
    const isOfServer = module.file !== file && this.ofServer.has(module.file);
    return this.find(module)?.side ?? (isOfServer ? 'server' : side);
  }

  setOwnSide(file: string, side: Side | undefined): void {
    this.ofServer[side === 'server' ? 'add' : 'delete'](file);
  }

  add(id: string, side: Side, root: string): Resolution {
    const [, named = '', given] = /^([^?]*)(?:\?(.*))?$/s.exec(id)!;
    const isVirtual =
      !path.isAbsolute(named) ||
      id.includes('\0') ||
      !(existsSync(named) || this.documents.find(named)?.isGiven);
    const file = isVirtual
      ? path.join(root, `[${encodeURIComponent(id).slice(0, 2000)}]`)
      : realPathOf(named);
    const isWholeFile = !isVirtual && !given;
    if (isPlainStylesheet(named, given))
      return { kind: 'asset', file, ...(!isWholeFile && { standIn: { of: 'nothing' as const } }) };
    if (isWholeFile && file.endsWith('.json')) return { kind: 'json', file };
    if (isWholeFile && languageOf(file) && !isInstalled(file)) return { kind: 'source', file };

    // A framework's runtime has a copy for each side, which lasts while the other side is evaluated.
    const isSided = isVirtual || isInstalled(file);
    const module = { file, query: isSided ? builtCopy(side, given) : (given ?? builtCopy()) };
    this.entries.set(keyOf(module), {
      id,
      isVirtual,
      isWholeFile,
      side: isSided ? side : undefined,
    });
    return { kind: 'source', ...module };
  }
}
