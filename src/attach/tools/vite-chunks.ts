// An evaluated chunk as a module of Vite's, which resolves its imports as those of its file.
import { randomBytes } from 'node:crypto';
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import { SIGIL } from '../../protocol/marks';
import { specifiersOf } from '../../protocol/served';

export const CHUNKS = '/@gloss/chunk/';
/** As an importer that took no updates, it would have every edit reload the page. */
const ACCEPTING = 'import.meta.hot?.accept();';
const MAX_WAITING = 100;

export class ChunkModules {
  private readonly waiting = new Map<string, IdentifiedChunk>();
  private readonly files = new Map<string, string>();

  /** Gives its address, which cannot be guessed, and serves its code once. */
  add(chunk: IdentifiedChunk): string {
    const url = CHUNKS + randomBytes(16).toString('hex');
    this.waiting.set(url, chunk);
    this.files.set(url, chunk.file);
    for (const each of [this.waiting, this.files])
      if (each.size > MAX_WAITING) each.delete(each.keys().next().value!);
    return url;
  }

  fileOf(url: string): string | undefined {
    return this.files.get(url);
  }

  take(url: string): string {
    const chunk = this.waiting.get(url);
    if (!chunk) return ACCEPTING;
    this.waiting.delete(url);
    const specifiers = specifiersOf(chunk).map((each) => JSON.stringify(each));
    return [
      `export default function(${SIGIL}){`,
      chunk.code,
      '}',
      ...specifiers.map((each, at) => `import * as ${SIGIL}${SIGIL}${at} from ${each};`),
      `export const imports={${specifiers.map((each, at) => `${each}:${SIGIL}${SIGIL}${at}`).join()}};`,
      'export const meta={env:import.meta.env,url:import.meta.url};',
      ACCEPTING,
      `//# sourceURL=gloss:chunk:${chunk.id}\n`,
    ].join('\n');
  }
}
