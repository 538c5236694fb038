import type { Language } from '../../protocol/code';
import type { Span } from '../../protocol/span';
import type { Edit } from '../api/source-types';
import { frameworkOf, inRunningOrder } from '../components/script-blocks';
import { codeOf, type Code } from '../markdown/code-of';
import { readText, stampOf, type FileText, type Stamp } from '../text/read-text';
import { TrackedText } from '../text/tracked-text';
import { Outline } from './outline';
import { ScopeRecord } from './scope-record';

/** What the engine knows of one file. */
export class Document extends TrackedText {
  language: Language | undefined;
  isMarkdown = false;
  readonly outline = new Outline();
  scope = new ScopeRecord();
  /** Runs in one file take turns. */
  lastRun: Promise<unknown> = Promise.resolve();
  /** An editor has it open, and reports each edit. */
  isOpen = false;
  isLive = false;
  recordsLive = false;
  /** For a component: its text as it was given and as it was read, each with the script made of it. */
  private readonly markups: { given?: Code; read?: Code } = {};
  private given: { stamp: string; isDirty: boolean } | undefined;
  private disk: (FileText & { stamp: Stamp }) | undefined;

  constructor(
    /** Its real path, by which the worker knows it. */
    readonly file: string,
    /** The path that it was last given by. */
    public name: string,
  ) {
    super();
  }

  get isGiven(): boolean {
    return !!this.given;
  }

  /** Whether what was given counts for more than the disk. */
  get isUnsaved(): boolean {
    return !!this.given && (this.given.isDirty || this.given.stamp === stampOf(this.file).id);
  }

  /** All of a component, for a text that is its script. */
  markupOf(script: string | undefined): string | undefined {
    const { given, read } = this.markups;
    return (this.isUnsaved ? [given, read] : [read, given]).find((each) => each?.text === script)
      ?.markup;
  }

  /** A component's statements do not run in the order of the file. */
  inRunningOrder<Each extends Span>(statements: readonly Each[], script: string): readonly Each[] {
    const framework = frameworkOf(this.file);
    return framework
      ? inRunningOrder(statements, this.markupOf(script) ?? '', framework)
      : statements;
  }

  give(code: Code, edits?: readonly Edit[]): boolean {
    const { text, language, isDirty, isMarkdown = false, markup } = code;
    const hasNewMarkup = markup !== this.markups.given?.markup;
    if (markup !== undefined) this.markups.given = code;
    this.language = language ?? this.language;
    this.isMarkdown = isMarkdown;
    const hasChanged = this.set(text, edits);
    if (hasChanged || hasNewMarkup || !this.given || isDirty !== undefined) {
      this.given = {
        stamp: stampOf(this.file).id,
        isDirty: isDirty ?? this.given?.isDirty ?? false,
      };
    }
    return hasChanged;
  }

  release(): void {
    this.isOpen = false;
    this.given = undefined;
  }

  /** What an import sees: the text that was given, or the disk's if that is newer. */
  read(limit?: number): Pick<FileText, 'text' | 'damage'> {
    const stamp = stampOf(this.file);
    if (this.given && (this.given.isDirty || this.given.stamp === stamp.id)) return this.now;
    if (this.disk?.stamp.id !== stamp.id || this.disk.stamp.isFresh) {
      this.disk = { ...readText(this.file, limit), stamp };
      if (frameworkOf(this.file)) {
        this.markups.read = codeOf({ file: this.file, text: this.disk.text });
        this.disk.text = this.markups.read.text;
        this.language = this.markups.read.language;
      }
    }
    // The editor knows the encoding of a file that it has open.
    if (this.isOpen) return this.disk.damage === undefined ? this.disk : this.now;
    this.given = undefined;
    this.set(this.disk.text);
    return this.disk;
  }
}
