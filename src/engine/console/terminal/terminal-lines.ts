// A console in a terminal: who gets what is typed, and output that arrives in the middle of it.
import type { ConsoleHost } from '../context';
import type { History } from '../history';
import { commandIn, isInterrupting, type InputEnds } from '../input-ends';
import { NEXT_PROMPT, type Lines, type Reply } from '../lines';
import { Hints, inColumns, sharedRest, type HintSource } from './hints';
import { ENTER, Keyboard, type Stroke } from './keyboard';
import type { View } from './layout';
import { LineEditor } from './line-editor';
import { AnsiScreen, DumbScreen, type Screen } from './screen';

export interface TerminalHooks extends HintSource {
  /** Says whether something was running. */
  interrupt(): boolean;
}

interface Reader {
  wants: 'input' | 'block' | 'answer';
  prompt: string;
  resolve(reply: Reply): void;
}

const isKey = (stroke: Stroke | undefined, name: string): boolean =>
  stroke?.kind === 'key' && stroke.name === name;

/** What is typed ahead is shown. These wait, with all that follows, until it is known whose they are. */
const needsReader = (stroke: Stroke): boolean =>
  stroke.kind === 'key'
    ? /^(enter|tab|up|down|ctrl\+[dnpr])$/.test(stroke.name)
    : stroke.kind === 'paste';

export class TerminalLines implements Lines {
  private readonly keyboard: Keyboard;
  private readonly screen: Screen;
  private readonly editor: LineEditor;
  private readonly hints: Hints;
  private readonly readers: Reader[] = [];
  private strokes: Stroke[] = [];
  /** For the next prompts. They come before what is being typed. */
  private readonly entered: Reply[] = [];
  /** Strokes wait while this is set. Ctrl+C takes it away, and its outcome is then dropped. */
  private awaited: Promise<unknown> | undefined;
  private unfinished = '';
  private listedFor: string | undefined;
  private isMidLine = false;
  private isClosed = false;
  private readonly onEnd = (): void => this.close();
  private readonly redraw = (): void => this.draw();

  constructor(
    private readonly host: ConsoleHost,
    private readonly history: History,
    private readonly ends: InputEnds,
    private readonly hooks: TerminalHooks,
  ) {
    const { input, output, hasColours, isDumb } = host;
    this.screen = isDumb ? new DumbScreen(output) : new AnsiScreen(output, hasColours);
    this.editor = new LineEditor(history);
    this.hints = new Hints(hooks, this.redraw);
    this.keyboard = new Keyboard(input, (strokes) => this.receive(strokes));
    input.on('end', this.onEnd);
    output.on('resize', this.redraw);
  }

  readInput(prompt: string): Promise<Reply> {
    if (this.unfinished) this.editor.reset(this.unfinished + this.editor.text);
    this.dropUnfinished();
    return this.read('input', prompt);
  }

  readBlock(): Promise<Reply> {
    return this.read('block', '');
  }

  readAnswer(prompt: string, withdrawn: AbortSignal): Promise<Reply> {
    return this.read('answer', prompt, withdrawn);
  }

  dropUnfinished(): void {
    this.unfinished = '';
  }

  write(text: string): void {
    if (!text) return;
    this.screen.erase();
    this.host.output.write(text);
    this.isMidLine = !text.endsWith('\n');
    this.draw();
  }

  say(text: string): void {
    this.endLine();
    this.write(`${text}\n`);
  }

  /** As if it had been typed. What was being typed stays for the next prompt. */
  enter(line: string): void {
    this.entered.push(line);
    this.proceed();
  }

  refreshHints(): void {
    this.hints.forget();
    if (this.editor.text) this.draw();
  }

  close(): void {
    if (this.isClosed) return;
    if (this.reader) this.screen.keep(this.view);
    this.isClosed = true;
    this.hints.forget();
    this.keyboard.close();
    this.screen.close();
    this.host.input.off('end', this.onEnd);
    this.host.output.off('resize', this.redraw);
    for (const { resolve } of this.readers.splice(0)) resolve({ key: 'closed' });
  }

  private get reader(): Reader | undefined {
    return this.readers.at(-1);
  }

  private get columns(): number {
    return this.host.output.columns || 80;
  }

  private get view(): View {
    const { text, cursor, searchPrompt } = this.editor;
    const { prompt = '', wants } = this.reader ?? {};
    const nextPrompt = wants === 'input' ? NEXT_PROMPT : '';
    return { prompt: searchPrompt ?? prompt, nextPrompt, text, cursor };
  }

  private get hint(): Pick<View, 'suggestion' | 'preview'> {
    const { editor, reader, host } = this;
    if (reader?.wants !== 'input' || editor.searchPrompt || host.isDumb) return {};
    const { suggestion, preview } = this.hints.of(editor.text, this.columns - 4) ?? {};
    return { suggestion: editor.isAtEnd && host.hasColours ? suggestion : undefined, preview };
  }

  private read(wants: Reader['wants'], prompt: string, withdrawn?: AbortSignal): Promise<Reply> {
    if (this.isClosed) return Promise.resolve({ key: 'closed' });
    // A program's question is on the screen already, and is drawn again in its place.
    if (wants === 'answer' && prompt && this.isMidLine) {
      this.screen.adopt(prompt);
      this.isMidLine = false;
    }
    return new Promise((resolve) => {
      const reader = { wants, prompt, resolve };
      this.readers.push(reader);
      withdrawn?.addEventListener('abort', () => {
        if (!this.readers.includes(reader)) return;
        this.readers.splice(this.readers.indexOf(reader), 1);
        resolve({ key: 'cancel' });
        this.screen.erase();
        this.proceed();
      });
      this.proceed();
    });
  }

  private draw(): void {
    if (this.isClosed) return;
    // With no prompt, the row may be one that the program is still writing.
    if (!this.reader && (this.isMidLine || !this.editor.text)) return this.screen.erase();
    this.endLine();
    return this.screen.draw({ ...this.view, ...this.hint });
  }

  private endLine(): void {
    if (this.isMidLine) this.host.output.write('\n');
    this.isMidLine = false;
  }

  private keep(text: string): void {
    this.endLine();
    this.screen.keep({ ...this.view, text });
    this.hints.forget();
    this.listedFor = undefined;
  }

  private give(reply: Reply): void {
    this.readers.pop()?.resolve(reply);
  }

  private receive(strokes: readonly Stroke[]): void {
    for (const stroke of strokes) {
      if (isKey(stroke, 'ctrl+c')) {
        // It does not wait its turn behind what cannot be taken yet.
        this.proceed();
        this.strokes = [];
        this.awaited = undefined;
      }
      this.strokes.push(stroke);
    }
    this.proceed();
  }

  private proceed(): void {
    while (!this.awaited && !this.isClosed) {
      const [stroke] = this.strokes;
      if (this.entered.length && this.reader?.wants === 'input') {
        const reply = this.entered.shift()!;
        this.keep(typeof reply === 'string' ? reply : '');
        this.give(reply);
      } else if (stroke && (this.reader || !needsReader(stroke))) this.press(this.strokes.shift()!);
      else break;
    }
    this.draw();
  }

  private waitFor<Outcome>(promise: Promise<Outcome>, use: (outcome: Outcome) => void): void {
    const { reader } = this;
    this.awaited = promise;
    void promise.then((outcome) => {
      if (this.awaited !== promise) return;
      this.awaited = undefined;
      if (reader === this.reader) use(outcome);
      this.proceed();
    });
  }

  private press(stroke: Stroke): void {
    const { editor } = this;
    if (editor.pressInSearch(stroke)) return undefined;
    if (stroke.kind !== 'key') return editor.insert(stroke.text);
    switch (stroke.name) {
      case 'enter':
        return this.pressEnter();
      case 'alt+enter':
        return editor.insert('\n');
      case 'tab':
        return this.complete();
      case 'ctrl+c':
        return this.cancel();
      case 'ctrl+d':
        return this.pressEnd();
      case 'ctrl+l':
        this.isMidLine = false;
        return this.screen.clear();
      case 'right':
      case 'ctrl+f':
        return this.hint.suggestion ? editor.insert(this.hint.suggestion) : editor.press('right');
      default:
        return editor.press(stroke.name);
    }
  }

  private pressEnter(): void {
    const { editor, reader } = this;
    const lines = editor.text.split('\n');
    if (reader?.wants === 'block') return editor.insert('\n');
    if (reader?.wants === 'answer') return this.giveFirst(1);
    return this.waitFor(this.judge(lines), ({ count, isUnfinished }) => {
      if (!isUnfinished) return this.giveFirst(count);
      const command = lines.at(-1)!;
      if (!isInterrupting(command)) return editor.insert('\n');
      this.keep(editor.text);
      this.unfinished = editor.take().slice(0, -command.length);
      return this.give(command);
    });
  }

  private async judge(lines: string[]): Promise<{ count: number; isUnfinished: boolean }> {
    const count = await this.ends.lengthOfFirst(lines);
    if (count < lines.length || commandIn(lines[0]!)) return { count, isUnfinished: false };
    const code = isInterrupting(lines.at(-1)!) ? lines.slice(0, -1) : lines;
    return { count, isUnfinished: await this.ends.isUnfinished(code.join('\n')) };
  }

  /** The other lines are as if they were pasted next. */
  private giveFirst(count: number): void {
    const lines = this.editor.take().split('\n');
    const text = lines.splice(0, count).join('\n');
    if (lines.length) this.strokes.unshift({ kind: 'paste', text: lines.join('\n') }, ENTER);
    this.keep(text);
    this.give(text);
  }

  private pressEnd(): void {
    const { editor } = this;
    const isBlock = this.reader?.wants === 'block';
    if (!editor.isAtEnd || (!isBlock && editor.lineStart < editor.cursor))
      return editor.press('ctrl+d');
    if (!isBlock) return this.give({ key: 'end', hadText: this.giveUp() });
    const text = editor.take().replace(/\n$/, '');
    this.keep(text);
    return this.give(text);
  }

  private cancel(): void {
    const hadText = this.giveUp();
    if (this.hooks.interrupt()) return;
    if (this.reader) this.give({ key: 'cancel', hadText });
    else this.entered.push({ key: 'cancel', hadText });
  }

  /** Says whether anything had been typed. */
  private giveUp(): boolean {
    const text = this.editor.take();
    if (text || this.reader) this.keep(text);
    // Several lines are too much work to lose to one key.
    if (text.includes('\n') && this.reader?.wants !== 'answer') void this.history.add(text);
    return text !== '';
  }

  private complete(): void {
    const { editor } = this;
    const { before, lineStart } = editor;
    const isIndenting = before !== '' && !before.slice(lineStart).trim();
    if (isIndenting || this.reader?.wants === 'answer') return editor.insert('\t');
    const asking = this.hooks.complete(before).catch(() => ({ names: [], prefix: '' }));
    return this.waitFor(asking, (found) => {
      const rest = sharedRest(found);
      editor.insert(rest);
      if (rest || found.names.length < 2 || this.listedFor === before) return;
      this.keep(editor.text);
      this.host.output.write(`${inColumns(found.names, this.columns)}\n`);
      this.listedFor = before;
    });
  }
}
