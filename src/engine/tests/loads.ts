// The modules that one run loads, which it stands on from then on.
import path from 'node:path';
import { LineIndex } from '../../protocol/line-index';
import { MAX_PROBED_LENGTH } from '../../protocol/limits';
import type { Location } from '../../protocol/places';
import type { TestPlan, TestQuestions } from '../../protocol/test-messages';
import type { Document } from '../documents/document';
import { codeOf } from '../markdown/code-of';
import { languageOf } from '../project/traits';
import type { Build } from './modules';
import type { Subject, Surroundings } from './run-notes';

export class Loads {
  /** The files that the tools have built from another text. */
  readonly outdated: string[] = [];
  /** Where a module that Node was given as written does not parse. Node’s own error may not say. */
  syntaxError: Location | undefined;
  private readonly builds: Map<string, Build>;
  private readonly scripts = new Set<string>();
  private isNew = false;

  constructor(
    private readonly subject: Subject,
    private readonly plan: TestPlan,
    private readonly around: Surroundings,
  ) {
    const { modules } = around;
    modules.beginRun();
    const known = modules.known(subject.file.document, !!plan.records, (each) => this.textOf(each));
    this.builds = new Map(known.map((build) => [build.script, build]));
  }

  get hasTestFile(): boolean {
    const { basis, file } = this.subject;
    return [...basis.modules].some(({ document }) => document === file.document);
  }

  known(): ReturnType<TestQuestions['known']> {
    return Object.fromEntries(
      [...this.builds].map(([script, { digest, module }]) => [script, [digest, module!.code]]),
    );
  }

  tookKnown(script: string): void {
    const { module, text } = this.builds.get(script) ?? {};
    if (!module) return;
    this.scripts.add(script);
    this.subject.basis.texts.set(module.document, text!);
    this.subject.basis.modules.add(module);
  }

  async instrument({
    file: script,
    code,
    digest,
  }: Parameters<TestQuestions['instrument']>[0]): Promise<string | undefined> {
    const { modules } = this.around;
    const { file, snapshot, marked, basis } = this.subject;
    const document = modules.documentOf(script);
    const isTestFile = document === file.document;
    const text = isTestFile ? snapshot.text : this.textOf(document);
    if (!isTestFile) basis.texts.set(document, text);
    const given = isTestFile ? marked.text : text;
    const records = !!this.plan.records;
    const module = await modules.instrument({
      script,
      code,
      digest,
      text,
      given,
      isTestFile,
      records,
    });
    if (module === 'outdated') return void this.outdated.push(path.basename(document.file));
    if (module) basis.modules.add(module);
    else if (code === text) this.syntaxError ??= await this.syntaxErrorIn(document, text);
    if (module && digest && !isTestFile) {
      this.scripts.add(script);
      this.isNew = true;
    }
    return module?.code;
  }

  end(): void {
    this.around.modules.remember(this.subject.file.document, [...this.scripts], this.isNew);
  }

  private async syntaxErrorIn(document: Document, text: string): Promise<Location | undefined> {
    if (!languageOf(document.file) || text.length > MAX_PROBED_LENGTH) return undefined;
    const { workspace } = this.around;
    const { dialect } = workspace.traitsOf(document, text);
    const outline = await workspace.compiler.call('outlineTests', { text, dialect });
    if (!outline || !('error' in outline)) return undefined;
    return { file: document.file, ...new LineIndex(text).positionAt(outline.error.offset) };
  }

  private textOf(document: Document): string {
    const unsaved = this.plan.unsaved[document.file]?.text;
    return unsaved === undefined
      ? this.around.workspace.read(document).text
      : codeOf({ file: document.file, text: unsaved }).text;
  }
}
