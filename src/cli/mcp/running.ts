// Runs code within a time limit, and tells how it went.
import type { ErrorReport, HostedRepl, Output } from '../../engine/api/host-types';
import type { Run } from '../../engine/api/public-types';
import { within } from '../../engine/within';
import type { Context } from './tool';

export const TIME_LIMIT = 10_000;
/** How long code that does not heed an interrupt is waited for. */
const STOPPING_MS = 5000;
const KEPT_OUTPUT = 200_000;
const SHOWN_OUTPUT = 1500;

export class Running {
  readonly remarks: string[] = [];
  private readonly output: string[] = [];
  /** The engine prints a run's error too. */
  private readonly errors: string[] = [];
  private length = 0;

  constructor(
    private readonly repl: HostedRepl,
    private readonly context: Context,
    private readonly limit: number,
  ) {}

  /** All that the program writes meanwhile counts as this call's. */
  async during<Result>(action: () => Promise<Result>): Promise<Result> {
    const keep = ({ stream, text }: Output): void => {
      if (stream === 'gloss')
        return void (/^Interrupted\s*$/.test(text) || this.remarks.push(text.trim()));
      if (this.length < KEPT_OUTPUT) this.output.push(text);
      this.length += text.length;
    };
    this.repl.on('output', keep);
    try {
      return await action();
    } finally {
      this.repl.off('output', keep);
    }
  }

  async limited(running: Promise<Run>): Promise<Run> {
    const { signal } = this.context;
    const cancelled = new Promise<undefined>((resolve) => {
      if (signal.aborted) resolve(undefined);
      signal.addEventListener('abort', () => resolve(undefined));
    });
    const run = await within(this.limit, Promise.race([running, cancelled]));
    if (run?.error) this.errors.push(run.error.text);
    if (run) return run;
    this.remarks.push(`Interrupted at the time limit of ${this.limit} ms. timeoutMs gives longer.`);
    const stopped = await within(STOPPING_MS, Promise.all([running, this.repl.interrupt()]));
    if (!stopped) this.remarks.push('It has not stopped.');
    return stopped?.[0] ?? { status: 'interrupted', ran: [] };
  }

  /** `said` are texts that the answer has elsewhere, which its output need not repeat. */
  outcomeOf({ status, value, error }: Run, said: readonly string[] = []): object {
    const { answer } = this.context;
    const unsaid = this.output.filter((text) => !this.errors.some((each) => text.startsWith(each)));
    const output = unsaid.every((text) => said.includes(text.trim())) ? '' : unsaid.join('');
    const dropped = this.length - this.output.join('').length;
    if (output.length > SHOWN_OUTPUT)
      answer.omit(`${output.length - SHOWN_OUTPUT + dropped} characters of the output`);
    const remarks = [...new Set(this.remarks)].slice(0, 5);
    return {
      status,
      value: value && answer.text(value, 'the value: evaluate a part of it, or inspect it'),
      error: error && answer.error(error as ErrorReport),
      output: output
        ? answer.text(output.slice(0, SHOWN_OUTPUT).toWellFormed(), 'output')
        : undefined,
      remarks: remarks.length
        ? remarks.map((each) => answer.text(each, 'a remark', 400))
        : undefined,
    };
  }
}
