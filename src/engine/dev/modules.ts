// Instruments the modules that a command's dev servers ask about, and remembers what each was made of.
import path from 'node:path';
import type { ModuleToServe, ServedModule } from '../../protocol/dev';
import { MAX_PROBED_LENGTH } from '../../protocol/limits';
import { isInstalled } from '../../protocol/packages';
import { FIRST_SERVED_CHUNK, type ServeRequest } from '../../protocol/served';
import { withoutMark } from '../../protocol/source-text';
import { realPathOf } from '../../system/real-path';
import { frameworkOf, scriptBlocks } from '../components/script-blocks';
import { codeOf } from '../markdown/code-of';
import { CompilerProcess } from '../processes/compiler-process';
import type { ServedSource } from '../processes/worker-link';
import { Configuration } from '../project/configuration';
import { readOrNothing } from '../project/folders';
import { languageOf, traitsOf } from '../project/traits';
import { stampOf } from '../text/read-text';

/** A page may be a few texts behind. */
const KEPT_VERSIONS = 4;
/** In a handler of Svelte's markup, where it cannot be prose. */
const MARKUP_LOG =
  /(?<=\son:?[\w|]+=\{[^{}"'`]{0,200}=>\s*\{?\s*)console\.(log|info|warn|error|debug|table)(?=\()/g;

interface Version {
  version: number;
  whole: string;
  /** By what was asked. */
  made: Map<string, Promise<ServedModule>>;
  chunks: number[];
}

function componentOf(whole: string): ServeRequest['component'] {
  const blocks = scriptBlocks(whole, 'svelte');
  const script = blocks.find(({ isModuleLevel }) => !isModuleLevel);
  const isInMarkup = (at: number): boolean =>
    !blocks.some(({ start, end }) => start <= at && at < end);
  return (
    script && {
      script,
      logs: [...whole.matchAll(MARKUP_LOG)].map(({ index }) => index).filter(isInMarkup),
    }
  );
}

export class DevModules {
  areRecordable = false;
  private readonly compiler = new CompilerProcess(() => undefined);
  private readonly configuration = new Configuration(() => {});
  private readonly versions = new Map<string, Version[]>();
  private readonly sources = new Map<number, ServedSource>();
  /** An editor's texts, each until its file is next saved. */
  private readonly replaced = new Map<string, { text: string; stamp: string }>();
  private lastId = FIRST_SERVED_CHUNK;

  constructor(private readonly root: string) {}

  sourceOf(chunk: number): ServedSource | undefined {
    return this.sources.get(chunk);
  }

  replace(file: string, text: string): void {
    this.replaced.set(file, { text, stamp: stampOf(file).id });
  }

  /** Its first answer then comes sooner. */
  warmUp(): void {
    const [file, code] = [
      path.join(this.root, 'sample.ts'),
      'export const a = (b) => { return b }',
    ];
    const { dialect } = traitsOf({ file, language: undefined }, code, this.configuration);
    const request = { chunk: 0, version: 0, file, code, source: code, dialect, isBuilt: true };
    this.compiler.call('instrumentServed', request).catch(() => {});
  }

  stop(): void {
    this.compiler.stop();
  }

  /** What cannot be instrumented is left as it is. */
  async serve(asked: ModuleToServe): Promise<ServedModule> {
    const file = realPathOf(asked.file);
    const saved = this.isOfProject(file) ? readOrNothing(file) : undefined;
    if (saved === undefined) return {};
    if (this.replaced.get(file)?.stamp !== stampOf(file).id) this.replaced.delete(file);
    const unsaved = this.replaced.get(file)?.text;
    const whole = withoutMark(unsaved ?? saved);
    const given = withoutMark(asked.built ? (asked.built.source ?? whole) : asked.code);
    const isOurs = given === whole || (!asked.built && given === withoutMark(saved));
    if (!isOurs || whole.length > MAX_PROBED_LENGTH) return {};

    const code = asked.built ? asked.code : whole;
    const version = this.versionOf(file, whole);
    const key = `${asked.runtime}\0${this.areRecordable}\0${code}`;
    if (!version.made.has(key))
      version.made.set(
        key,
        this.make({ ...asked, file, code }, version).catch(() => ({})),
      );
    return { ...(await version.made.get(key)), unsaved: asked.built ? undefined : unsaved };
  }

  isOfProject(file: string): boolean {
    const isHidden = /(^|[\\/])\.(?!\.[\\/])/.test(path.relative(this.root, file));
    return !isInstalled(file) && !isHidden && !!(languageOf(file) ?? frameworkOf(file));
  }

  private versionOf(file: string, whole: string): Version {
    const all = this.versions.get(file) ?? [];
    if (all.at(-1)?.whole !== whole)
      all.push({ version: ++this.lastId, whole, made: new Map(), chunks: [] });
    for (const { chunks } of all.splice(0, all.length - KEPT_VERSIONS))
      for (const chunk of chunks) this.sources.delete(chunk);
    this.versions.set(file, all);
    return all.at(-1)!;
  }

  private async make(
    { file, code, built, runtime }: ModuleToServe,
    { version, whole, chunks }: Version,
  ): Promise<ServedModule> {
    const { text, language } = codeOf({ file, text: whole });
    const { dialect } = traitsOf({ file, language }, text, this.configuration);
    const component = dialect.framework === 'svelte' ? componentOf(whole) : undefined;
    if (dialect.framework && !built && !component) return {};
    const chunk = ++this.lastId;
    const isRecordable = this.areRecordable;
    const made = await this.compiler.call('instrumentServed', {
      chunk,
      file,
      version,
      code,
      source: text,
      dialect,
      isBuilt: !!built,
      mappings: built?.mappings,
      component,
      runtime,
      isRecordable,
    });
    if (!made) return {};
    const { names, stops, forwarded } = made;
    this.sources.set(chunk, {
      chunk,
      file,
      version,
      text,
      whole,
      isForPages: runtime !== undefined,
      isRecordable,
      names,
      stops,
      forwarded,
    });
    chunks.push(chunk);
    return { code: made.code, mappings: made.mappings };
  }
}
