import { resolve } from 'node:path';
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { ValueOperations } from '../../protocol/values';
import type {
  Completion,
  Entered,
  ProjectCommand,
  Prompting,
  ScopeInfo,
} from '../api/console-types';
import type { Run } from '../api/public-types';
import type { Source } from '../api/source-types';
import type { Document } from '../documents/document';
import { locationOf } from '../documents/placements';
import { compileExpression, entryDocument, entryEvaluation } from '../evaluation/console-input';
import { codeOf } from '../markdown/code-of';
import { askValue } from '../supervisor/ask-worker';
import type { Supervisor } from '../supervisor/supervisor';
import { within } from '../within';
import type { Workspace } from '../workspace';
import { askedAt, pathOf } from './completion';
import { completePath } from './path-completion';
import { receiverAtEnd } from './receiver';
import { Scopes } from './scopes';

const COMPLETION_MS = 500;
/** An expression has to be compiled, and may use up its own time limit. */
const EXPRESSION_MS = 1500;
const UNTERMINATED = /^Unterminated (multi-?line comment|template)|found `EOF`/i;

export class ConsoleAccess implements Prompting {
  private readonly known: Scopes;
  /** Inputs that have run. The notes that they caused in other files stand until the next. */
  private readonly finished: Document[] = [];
  private count = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly supervisor: Supervisor,
  ) {
    this.known = new Scopes(workspace.documents, workspace.options.root, async () =>
      workspace.target.can.publishScopes ? this.ask('points', null) : [],
    );
  }

  commands(): Promise<ProjectCommand[]> {
    return this.ask('commands', null);
  }

  async enter(entered: Entered): Promise<Run> {
    const { workspace, supervisor } = this;
    for (const old of this.finished.splice(0)) workspace.margin.discard(old);
    const document = entryDocument(`REPL${++this.count}`, entered);
    const run = await supervisor.run((session) =>
      entryEvaluation(workspace, document, entered, session),
    );
    this.finished.push(document);
    // A syntax error that only V8 finds has no stack, but its note has a place.
    const isEarly =
      run.error?.name === 'SyntaxError' && !run.ran.length && !run.error.frames.length;
    const spot = isEarly && workspace.margin.entriesOf(document).find((entry) => entry.spot)?.spot;
    return spot ? { ...run, error: { ...run.error!, frames: [locationOf(spot)] } } : run;
  }

  async isUnfinished(entered: Pick<Entered, 'file' | 'text'>): Promise<boolean> {
    const { text } = entered;
    const { dialect } = this.workspace.traitsOf(entryDocument('REPL', entered), text);
    const isOpen = async (code: string): Promise<boolean | undefined> => {
      // What the compiler refuses is finished: entering it will say why.
      const [first] = await this.workspace.compiler
        .call('outlineSelection', { text: code, dialect })
        .catch(() => []);
      if (!first?.error) return undefined;
      const { message, offset } = first.error;
      if (message === 'Unterminated string')
        return /[`}]/.test(code[offset] ?? '') || code.endsWith('\\');
      return UNTERMINATED.test(message) || offset >= code.trimEnd().length;
    };
    // What is no beginning of a block may be that of an object.
    const asWritten = await isOpen(text);
    return (
      asWritten !== undefined &&
      (asWritten || (/^\s*\{/.test(text) && !!(await isOpen(`(${text}`))))
    );
  }

  async complete(file: string, text: string): ReturnType<Prompting['complete']> {
    const asked = receiverAtEnd(text);
    const { root, cwd = '' } = this.workspace.options;
    if (!asked) return completePath(text, { scopeFile: file, cwd: resolve(root, cwd) });
    const { receiver, prefix } = asked;
    const path = receiver === undefined ? [] : pathOf(receiver);
    const asking = path
      ? this.ask('complete', { file: this.realFile(file), path, prefix, withGlobals: true })
      : this.compile({ file, text: receiver!, isStrict: false }).then((chunk) =>
          chunk ? this.ask('completeAfter', { chunk, prefix }) : [],
        );
    return { prefix, completions: await this.briefly(asking, EXPRESSION_MS) };
  }

  async preview(typed: Omit<Entered, 'prints'>, length: number): Promise<string | undefined> {
    const chunk = this.supervisor.session && (await this.compile(typed));
    return chunk && this.ask('previewInput', { chunk, length });
  }

  async completeAt(source: Source, offset: number): Promise<Completion[]> {
    const { file, text } = codeOf(source);
    const document = this.workspace.documents.find(file);
    if (!document || !this.supervisor.session) return [];
    return this.briefly(
      askedAt(this.workspace, document, text, offset).then((asked) =>
        asked ? this.ask('complete', { file: document.file, ...asked, withGlobals: false }) : [],
      ),
      COMPLETION_MS,
    );
  }

  scopes(): Promise<ScopeInfo[]> {
    return this.known.list();
  }

  findScope(name: string, mustExist: boolean): Promise<ScopeInfo> {
    return this.known.find(name, mustExist);
  }

  async renameScope(from: string, to: string): Promise<void> {
    this.known.rename(from, to);
  }

  async deleteScope(name: string): Promise<void> {
    await this.emptyScope(this.known.remove(name));
  }

  async emptyScope(file: string): Promise<void> {
    await this.ask('emptyScope', { file: this.realFile(file) });
  }

  async copyScope(from: string, to: string, names: string[]): Promise<string[]> {
    const copied = await this.ask('copyScope', {
      from: this.realFile(from),
      to: this.realFile(to),
      names,
    });
    for (const name of copied) this.workspace.documents.named(to).scope.declareOutside(name);
    return copied;
  }

  private realFile(file: string): string {
    return this.workspace.documents.named(file).file;
  }

  /** A busy worker has no completions, rather than late ones. */
  private async briefly(
    asking: Promise<Completion[]>,
    milliseconds: number,
  ): Promise<Completion[]> {
    return (await within(milliseconds, asking).catch(() => [])) ?? [];
  }

  private async compile(typed: Omit<Entered, 'prints'>): Promise<IdentifiedChunk | undefined> {
    const { placements } = await this.supervisor.started();
    return compileExpression(this.workspace, placements, typed);
  }

  private async ask<Name extends keyof ValueOperations>(
    operation: Name,
    input: Parameters<ValueOperations[Name]>[0],
  ): Promise<ReturnType<ValueOperations[Name]>> {
    await this.supervisor.started();
    return askValue(this.supervisor, operation, input, 'The worker has ended.');
  }
}
