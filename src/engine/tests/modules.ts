// Has the workspace's modules instrumented as a runner's tools have built them.
import path from 'node:path';
import { CHUNK_ID, INLINE_MAP, type Instrumented } from '../../protocol/instrumented';
import { MAX_PROBED_LENGTH } from '../../protocol/limits';
import { withoutMark } from '../../protocol/source-text';
import { realPathOf } from '../../system/real-path';
import type { Document } from '../documents/document';
import { Placements } from '../documents/placements';
import { CacheSlot, instrumentCached } from '../processes/compile-cache';
import { readOrNothing } from '../project/folders';
import { languageOf } from '../project/traits';
import { Snippet } from '../text/snippet';
import type { Workspace } from '../workspace';

export interface TestedModule extends Instrumented {
  chunk: number;
  document: Document;
  /** Its text as it ran. */
  snippet: Snippet;
}

export interface ModuleRequest {
  /** As the runner names it, perhaps with a query. */
  script: string;
  code: string;
  digest: string | undefined;
  /** The file's text, and what the runner was given in its place. */
  text: string;
  given: string;
  isTestFile: boolean;
  records: boolean;
}

interface StoredBuild extends Pick<ModuleRequest, 'script' | 'text' | 'records' | 'isTestFile'> {
  digest: string;
  made: Instrumented | undefined;
}

export type Build = StoredBuild & { module?: TestedModule };

const slotOf = ({ file }: Document): CacheSlot<StoredBuild[]> => new CacheSlot({ loadedBy: file });

interface SourceMap {
  mappings: string;
  sources: string[];
  sourcesContent?: (string | null)[];
}

function mapIn(code: string): SourceMap | undefined {
  const at = code.lastIndexOf(INLINE_MAP);
  const encoded = at < 0 ? undefined : /base64,([\w+/=]*)/.exec(code.slice(at))?.[1];
  try {
    return encoded
      ? (JSON.parse(Buffer.from(encoded, 'base64').toString()) as SourceMap)
      : undefined;
  } catch {
    return undefined;
  }
}

/** Svelte's compiler turns a variable into a signal, which a probe would show in its value's place. */
const canBeProbed = (file: string): boolean =>
  (!!languageOf(file) || file.endsWith('.vue')) && !/\.svelte\.\w+$/.test(file);

export class TestedModules {
  readonly placements = new Placements();
  private readonly builds = new Map<string, Build>();
  private readonly loadedBy = new Map<Document, string[]>();
  private readonly byChunk = new Map<number, TestedModule>();
  private readonly documents = new Map<string, Document>();
  /** One run can have two builds of a file, so the older stays until the next. */
  private readonly replaced: number[] = [];

  constructor(private readonly workspace: Workspace) {}

  beginRun(): void {
    for (const chunk of this.replaced.splice(0)) {
      this.byChunk.delete(chunk);
      this.placements.remove(chunk);
    }
  }

  at(chunk: number): TestedModule | undefined {
    return this.byChunk.get(chunk);
  }

  documentOf(script: string): Document {
    if (!this.documents.has(script))
      this.documents.set(
        script,
        this.workspace.documents.at(realPathOf(script.replace(/\?.*/s, ''))),
      );
    return this.documents.get(script)!;
  }

  /** `outdated`: the tools have built another text than they were given. */
  async instrument(request: ModuleRequest): Promise<TestedModule | 'outdated' | undefined> {
    const { script, code, digest = code, text, isTestFile, records } = request;
    const known = this.builds.get(script);
    const isSame = known?.digest === digest && known.text === text && known.records === records;
    if (isSame && !isTestFile && !known.isTestFile) return known.module;
    const made = await this.make(request, known?.digest === digest);
    if (made === 'outdated') return made;
    return this.add({ script, digest, text, records, isTestFile, made }).module;
  }

  /** The modules that a test file last loaded, in this session or an earlier one, that are as they were. */
  known(test: Document, records: boolean, textOf: (document: Document) => string): Build[] {
    const stored = this.loadedBy.has(test) ? [] : (slotOf(test).read() ?? []);
    for (const build of stored) if (!this.builds.has(build.script)) this.add(build);
    const scripts = this.loadedBy.get(test) ?? stored.map(({ script }) => script);
    return scripts.flatMap((script) => {
      const build = this.builds.get(script);
      if (!build?.module || build.records !== records || build.isTestFile) return [];
      try {
        return textOf(build.module.document) === build.text ? build : [];
      } catch {
        // It has been removed.
        return [];
      }
    });
  }

  /** `isNew`: some were not known. They are stored once, as typing would write them again and again. */
  remember(test: Document, scripts: string[], isNew: boolean): void {
    const builds = scripts.flatMap((script) => this.builds.get(script) ?? []);
    if (isNew && !this.loadedBy.has(test))
      slotOf(test).write(builds.map((build) => ({ ...build, module: undefined })));
    this.loadedBy.set(test, scripts);
  }

  private add(stored: StoredBuild): Build {
    const { script, text, made } = stored;
    const build: Build = { ...stored };
    const earlier = this.builds.get(script)?.module;
    if (earlier) this.replaced.push(earlier.chunk);
    this.builds.set(script, build);
    if (!made) return build;
    const document = this.documentOf(script);
    const snippet = Snippet.ofModule(document, text);
    const chunk = this.placements.add(document, { code: '', steps: [], isModule: true }, text, [
      { snippet, start: 0 },
    ]);
    const at = made.code.lastIndexOf(CHUNK_ID);
    const code = made.code.slice(0, at) + String(chunk) + made.code.slice(at + CHUNK_ID.length);
    this.byChunk.set(chunk, (build.module = { ...made, code, chunk, document, snippet }));
    return build;
  }

  private async make(
    request: ModuleRequest,
    hasOldCode: boolean,
  ): Promise<Instrumented | 'outdated' | undefined> {
    const { workspace } = this;
    const { given, isTestFile, records } = request;
    const code = withoutMark(request.code);
    const document = this.documentOf(request.script);
    if (!canBeProbed(document.file) || given.length > MAX_PROBED_LENGTH) return undefined;
    const isAsWritten = code === given;
    const map = isAsWritten ? undefined : mapIn(code);
    const built = map?.sourcesContent?.[0];
    if (typeof built === 'string' && withoutMark(built) !== (document.markupOf(given) ?? given)) {
      const isOld = hasOldCode || withoutMark(built) === readOrNothing(document.file);
      return isOld ? 'outdated' : undefined;
    }
    // Node puts spaces in the place of types, and needs no map.
    const isInPlace =
      isAsWritten || (code.length === given.length && /\.[cm]?ts$/.test(document.file));
    const isOfOneFile = new Set(map?.sources.map((each) => path.basename(each))).size === 1;
    if (map ? !isOfOneFile : !isInPlace) return undefined;

    const { dialect } = workspace.traitsOf(document, given);
    const made = await instrumentCached(workspace.compiler, {
      code,
      mappings: map?.mappings,
      source: given,
      dialect,
      isTestFile,
      records,
    });
    return made ?? undefined;
  }
}
