// A console's terminal: Node's line editor, with output that can arrive while a line is being typed.
import * as readline from 'node:readline';
import { PassThrough } from 'node:stream';
import type { History } from './history';
import { HistorySearch } from './history-search';
import { Lines, type Streams } from './lines';

export interface TerminalHooks {
  /** Gives the candidates for the end of the line, and the part of it that they would replace. */
  complete(line: string): Promise<[string[], string]>;
  /** Says whether something was running. */
  interrupt(): boolean;
}

type Press = [typed: string | undefined, key: readline.Key];

export class TerminalLines extends Lines {
  private readonly editor: readline.Interface & { history: string[] };
  private search: HistorySearch | undefined;
  /** Keys wait while a completion is being fetched. */
  private held: Press[] | undefined;
  private isPromptShown = false;
  private isMidLine = false;
  private readonly onKey = (...press: Press): void => this.press(press);
  private readonly onEnd = (): void => this.close();

  constructor(
    private readonly streams: Streams,
    private readonly history: History,
    private readonly hooks: TerminalHooks,
  ) {
    super();
    // The editor is handed its keys one by one, so that a few can be kept from it.
    this.editor = readline.createInterface({
      input: new PassThrough(),
      output: streams.output,
      terminal: true,
      prompt: '',
      historySize: history.size,
      completer: (line: string, done: (error: null, result: [string[], string]) => void) =>
        void this.complete(line, done),
    }) as typeof this.editor;
    this.editor.on('line', (line) => {
      this.isPromptShown = this.isMidLine = false;
      this.give(line);
    });
    readline.emitKeypressEvents(streams.input, this.editor);
    streams.input.setRawMode?.(true);
    streams.input.on('keypress', this.onKey).on('end', this.onEnd).resume();
  }

  write(text: string): void {
    if (!text) return;
    this.hidePrompt();
    this.streams.output.write(text);
    this.isMidLine = !text.endsWith('\n');
    if (this.prompt === undefined) return;
    this.endLine();
    this.showPrompt(this.prompt);
  }

  say(text: string): void {
    this.endLine();
    this.write(`${text}\n`);
  }

  /** As if it had been typed. What was being typed stays for the next prompt. */
  enter(line: string): void {
    const { line: half } = this.editor;
    this.setLine(line);
    this.editor.write(null, { name: 'return' });
    this.editor.write(half);
  }

  override read(prompt: string, withdrawn?: AbortSignal): ReturnType<Lines['read']> {
    // A program's question is on the screen already, and the editor draws it again in its place.
    if (!withdrawn) this.endLine();
    return super.read(prompt, withdrawn);
  }

  override close(): void {
    this.dropTyped();
    super.close();
    this.streams.input.off('keypress', this.onKey).off('end', this.onEnd).pause();
    this.streams.input.setRawMode?.(false);
    this.editor.close();
  }

  protected showPrompt(prompt: string | undefined): void {
    this.editor.setPrompt(this.search?.prompt ?? prompt ?? '');
    if (prompt === undefined) return;
    this.editor.history.splice(0, Infinity, ...this.history.lines);
    this.editor.prompt(true);
    this.isPromptShown = true;
    this.isMidLine = false;
  }

  private hidePrompt(): void {
    // What is typed ahead while code runs is drawn again with the next prompt.
    if (!this.isPromptShown && !this.editor.line) return;
    // An empty prompt and line leave the editor on a cleared row, however many rows they took.
    const { line, cursor } = this.editor;
    Object.assign(this.editor, { line: '', cursor: 0 }).setPrompt('');
    this.editor.prompt(true);
    Object.assign(this.editor, { line, cursor });
    this.isPromptShown = false;
  }

  private endLine(): void {
    if (this.isMidLine) this.streams.output.write('\n');
    this.isMidLine = false;
  }

  private setLine(line: string): void {
    Object.assign(this.editor, { line, cursor: line.length });
    this.showPrompt(this.prompt);
  }

  private async complete(
    line: string,
    done: (error: null, result: [string[], string]) => void,
  ): Promise<void> {
    this.held = [];
    done(null, await this.hooks.complete(line).catch((): [string[], string] => [[], line]));
    // The editor takes the answer a few ticks later.
    setImmediate(() => {
      const { held = [] } = this;
      this.held = undefined;
      for (const press of held) this.press(press);
    });
  }

  private press([typed, key = {}]: Press): void {
    if (this.held) return void this.held.push([typed, key]);
    const control = key.ctrl ? key.name : undefined;
    if (control === 'r' && !this.search && this.prompt !== undefined) {
      this.history.refresh();
      this.search = new HistorySearch(this.history.lines);
      return this.setLine('');
    }
    if (this.search) {
      const { search } = this;
      const wasTaken = search.press(typed, key);
      const isGivenUp = control === 'c' || control === 'g';
      if (!wasTaken) this.search = undefined;
      this.setLine(isGivenUp ? '' : search.found);
      if (wasTaken || isGivenUp || key.name === 'escape') return undefined;
    }
    if (control === 'c') return this.cancel();
    // To suspend would stop the editor that this terminal is in.
    if (control === 'z') return undefined;
    if (control !== 'd' || this.editor.line) return this.editor.write(typed, key);
    this.leaveLine();
    return this.give({ key: 'end' });
  }

  private cancel(): void {
    const hadText = this.editor.line !== '';
    this.leaveLine();
    this.dropTyped();
    if (!this.hooks.interrupt()) this.give({ key: 'cancel', hadText });
  }

  private leaveLine(): void {
    this.isMidLine ||= this.isPromptShown;
    this.editor.write(null, { ctrl: true, name: 'e' });
    this.endLine();
    Object.assign(this.editor, { line: '', cursor: 0, prevRows: 0 });
    this.isPromptShown = false;
  }
}
