// A prompt on a Repl's scopes. The editor's terminal and the command line both show this one.
import { appendFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Printing, ScopeInfo } from '../api/console-types';
import type { HostedRepl, Output } from '../api/host-types';
import type { Run } from '../api/public-types';
import { caretUnder, offsetOfSyntaxError } from './caret';
import { commandNames, runCommand } from './commands/dispatch';
import type { CommandContext, ConsoleHost } from './context';
import { History } from './history';
import { commandIn, InputEnds } from './input-ends';
import { NEXT_PROMPT, type Lines } from './lines';
import { PipedLines } from './piped-lines';
import type { Completions } from './terminal/hints';
import { TerminalLines } from './terminal/terminal-lines';

export class Console implements CommandContext {
  /** Gives the exit code. */
  readonly ended: Promise<number>;
  readonly lines: Lines;
  readonly history: History | undefined;
  readonly settings = { depth: 2, showsHidden: false };
  /** What has been evaluated here, the oldest first. */
  readonly inputs: string[] = [];
  /** Undo what commands have set going, by the commands' names. */
  readonly standingActions = new Map<string, () => void>();
  transcript: string | undefined;
  /** It was told to leave, and did not just come to the end of its input. */
  hasExited = false;
  private running = 0;
  private exitCode = 0;
  private readonly onOutput = ({ stream, text }: Output): void => {
    this.note(text);
    if (stream === 'gloss') this.lines.say(this.faint(text.trimEnd()), true);
    else this.lines.write(text, stream === 'stderr');
  };
  /** A run of the editor's may change what the input would give. */
  private readonly onStatus = (): void => {
    if (this.lines instanceof TerminalLines) this.lines.refreshHints();
  };

  constructor(
    readonly repl: HostedRepl,
    readonly host: ConsoleHost,
    public scope: ScopeInfo,
  ) {
    const warn = (message: string): void => queueMicrotask(() => this.complain(message));
    this.history = host.isTerminal ? new History(host.root, host.env, warn) : undefined;
    const ends = new InputEnds({
      // Where these cannot be asked, to enter the input will say why.
      isUnfinished: (text) =>
        repl.console.isUnfinished({ file: this.scope.file, text }).catch(() => false),
      commandNames: () => commandNames(this).catch(() => []),
    });
    this.lines = this.history
      ? new TerminalLines(host, this.history, ends, {
          isIdle: () => repl.status.state === 'idle',
          complete: (text) => this.complete(text),
          preview: (text, length) => this.preview(text, length),
          interrupt: () => this.interrupt(),
        })
      : new PipedLines(host, ends);
    repl.on('output', this.onOutput);
    repl.on('status', this.onStatus);
    const stopAsking = repl.askWith((prompt, withdrawn) => this.answer(prompt, withdrawn));
    this.ended = this.converse().then(() => {
      stopAsking();
      for (const undo of this.standingActions.values()) undo();
      return this.exitCode;
    });
  }

  /** Enters a line as if it had been typed. */
  type(line: string): void {
    if (this.lines instanceof TerminalLines) this.lines.enter(line);
  }

  switchTo(scope: ScopeInfo): void {
    const isOther = scope.file !== this.scope.file;
    this.scope = scope;
    // An empty line brings a prompt with the new name.
    if (isOther && !this.running) this.type('');
  }

  /** Late output is shown until this is called. */
  close(): void {
    this.lines.close();
    this.repl.off('output', this.onOutput);
    this.repl.off('status', this.onStatus);
  }

  say(text: string): void {
    this.note(`${text}\n`);
    this.lines.say(text);
  }

  /** For what a script that reads the results has no use for. */
  tell(text: string): void {
    if (this.host.isTerminal) this.say(this.faint(text));
  }

  complain(message: string): void {
    this.note(`${message}\n`);
    this.lines.say(message, true);
    if (!this.host.isTerminal) this.exitCode ||= 1;
  }

  /** Counts as running, for Ctrl+C, and as the script's failure if it fails. */
  async track(running: Promise<Run>): Promise<Run> {
    this.running++;
    const run = await running.finally(() => this.running--);
    if (this.host.isTerminal || run.status === 'ok') return run;
    this.exitCode = run.status === 'exited' ? (this.repl.status.exitCode ?? 1) : 1;
    if (run.status !== 'error') this.lines.close();
    return run;
  }

  /** Runs code in the present scope, and prints its value. `typed` is the user's own part of it. */
  async evaluate(text: string, form: Printing['form'] = 'value', typed = text): Promise<Run> {
    const { hasColours, isTerminal, output } = this.host;
    const prints = {
      ...this.settings,
      form,
      hasColours,
      width: output.columns || 80,
      isBrief: !isTerminal,
    };
    const run = await this.track(
      this.repl.console.enter({ file: this.scope.file, text, prints, isStrict: this.isStrict }),
    );
    if (run.value !== undefined) this.say(run.value);
    const offset = offsetOfSyntaxError(run, text);
    if (offset !== undefined)
      this.complain(caretUnder(typed, offset - text.indexOf(typed), prints.width));
    return run;
  }

  /** As `evaluate`, for the user's own code, which `.save` and `.rerun` know of. */
  async submit(text: string): Promise<void> {
    if (!text.trim()) return;
    const { ran } = await this.evaluate(text);
    if (ran.length) this.inputs.push(text);
  }

  private async converse(): Promise<void> {
    for (let wasCancelled = false; ;) {
      const prompt = `${path.basename(this.scope.name)}> `;
      const reply = await this.lines.readInput(prompt);
      if (typeof reply === 'string')
        await this.take(prompt, reply).catch((error: Error) => this.complain(error.message));
      else if (reply.key === 'closed') return undefined;
      const wantsOut = typeof reply !== 'string' && !reply.hadText;
      if (wantsOut && (reply.key === 'end' || wasCancelled)) return undefined;
      if (wantsOut) this.tell('(To exit, press Ctrl+C again or Ctrl+D, or type .exit)');
      wasCancelled = wantsOut;
    }
  }

  private async take(prompt: string, text: string): Promise<void> {
    this.note(`${prompt}${text.replaceAll('\n', `\n${NEXT_PROMPT}`)}\n`);
    await this.history?.add(text);
    const command = commandIn(text);
    return command ? runCommand(this, command.name, command.rest) : this.submit(text);
  }

  private async answer(prompt: string, withdrawn: AbortSignal): Promise<string | undefined> {
    this.host.onQuestion?.();
    this.running++;
    const reply = await this.lines.readAnswer(prompt, withdrawn).finally(() => this.running--);
    if (typeof reply !== 'string') return undefined;
    this.note(`${reply}\n`);
    return `${reply}\n`;
  }

  private interrupt(): boolean {
    const isBusy = this.running > 0 || this.repl.status.state === 'running';
    if (isBusy) this.repl.interrupt().catch(() => {});
    return this.running > 0;
  }

  private async complete(text: string): Promise<Completions> {
    if (/^\.[\w:-]*$/.test(text)) {
      const names = (await commandNames(this)).map((name) => `.${name}`);
      return { names: names.filter((name) => name.startsWith(text)), prefix: text };
    }
    const code = commandIn(text) ? text.replace(/^\s*\S+/, '') : text;
    const { prefix, completions } = await this.repl.console.complete(this.scope.file, code);
    return { names: completions.map(({ name }) => name).sort(), prefix };
  }

  private async preview(text: string, length: number): Promise<string | undefined> {
    if (commandIn(text)) return undefined;
    return this.repl.console.preview(
      { file: this.scope.file, text, isStrict: this.isStrict },
      length,
    );
  }

  private get isStrict(): boolean {
    return this.host.env.NODE_REPL_MODE?.trim().toLowerCase() === 'strict';
  }

  private faint(text: string): string {
    return this.host.hasColours ? `\x1b[2m${text}\x1b[22m` : text;
  }

  private note(text: string): void {
    const { transcript } = this;
    try {
      if (transcript) appendFileSync(transcript, stripVTControlCharacters(text));
    } catch (error) {
      this.transcript = undefined;
      this.complain(`The transcript has stopped: ${(error as Error).message}`);
    }
  }
}
