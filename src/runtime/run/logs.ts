// Puts what the program logs on the line that logged it.
import { Allowance } from '../../protocol/allowance';
import { cut } from '../../protocol/cut';
import {
  DETAIL_LENGTH,
  OUTPUT_BURST,
  OUTPUT_PER_SECOND,
  PREVIEW_LENGTH,
} from '../../protocol/limits';
import type { Place } from '../../protocol/places';
import type { WorkerEvent } from '../../protocol/worker-messages';
import { queue } from '../channel';
import { currentPlace } from '../code/call-sites';
import { executionAt } from '../code/chunks';
import { currentOwner, type Execution } from '../code/ownership';
import { patch, type Callable } from '../function-text';
import { withoutColours } from '../inspection';
import { realm } from '../realm';
import { momentNow } from '../record/log';
import { recordText } from '../record/recorder';
import { ownerAt, reportSoon, siteAt } from '../sites';
import { tableLine } from './table-line';
import { keepWholeHit } from '../values/whole-hits';
import { sendIfLineless } from './lineless-output';

export type Stream = 'stdout' | 'stderr';

export interface Origin {
  place: Place | undefined;
  owner: Execution | undefined;
}

const MAX_WRITE = OUTPUT_BURST / 10;

/** Set by compiled code as it evaluates the last argument of `console.log`. */
let expected: { place: Place; value: unknown } | undefined;
/** The console call that is writing now. */
let calling: { place: Place | undefined; args: unknown[]; isTable?: boolean } | undefined;

let lastLine = '';

export function expectLog(place: Place, value: unknown): void {
  expected = { place, value };
}

/** Node breaks a long object over lines, which join up again; any other break is shown. */
export function oneLine(text: string): string {
  const line = withoutColours(text)
    .trimEnd()
    .replace(/\r?\n(?: +|(?=[\]}]))/g, ' ')
    .replace(/\r\n?|\n/g, ' ⏎ ');
  return cut(line, PREVIEW_LENGTH);
}

const output = {
  allowance: new Allowance(OUTPUT_BURST, OUTPUT_PER_SECOND),
  stream: 'stdout' as Stream,
  text: '',
  dropped: 0,

  add(stream: Stream, text: string): void {
    const kept = cut(text, MAX_WRITE);
    const fits = this.allowance.take(kept.length);
    if (fits && (stream !== this.stream || this.dropped)) {
      const event = this.report();
      if (event) queue(event);
      this.stream = stream;
    }
    if (fits) this.text += kept === text ? text : `${kept}\n`;
    this.dropped += text.length - (fits ? kept.length : 0);
    reportSoon(this);
  },

  report(): WorkerEvent | undefined {
    const { stream, text, dropped } = this;
    this.text = '';
    this.dropped = 0;
    if (text) queue({ type: 'output', stream, text });
    const notice = `Dropped ${dropped} characters of output: it came too fast to show.\n`;
    return dropped ? { type: 'output', stream: 'gloss', text: notice } : undefined;
  },
};

function showLog(text: string, place: Place | undefined, owner: Execution | undefined): void {
  const site = siteAt('log', owner, place, oneLine);
  site.text = cut(text, DETAIL_LENGTH);
  site.value = calling ? (calling.args.length === 1 ? calling.args[0] : calling.args) : site.text;
  site.add(cut((calling?.isTable && tableLine(site.text)) || site.text, 8 * PREVIEW_LENGTH));
  keepWholeHit(site, { text, args: calling?.args });
  recordText(() => text);
  site.moment = momentNow();
  reportSoon(site);
}

/** For an application's own console calls, whose output stays its own. */
export function noteLog(text: string): void {
  const place = calling && (calling.place ?? currentPlace());
  if (place) showLog(text, place, undefined);
}

export const addOutput = (stream: Stream, text: string): void => output.add(stream, text);

/** `from` is the code that piped a stream here, for what no line of the program's writes. */
export function recordLog(stream: Stream, text: string, from?: Origin): void {
  const place = calling?.place ?? from?.place ?? currentPlace();
  const owner = from?.owner ?? ownerAt(place);
  if (owner) owner.hasLogged = true;
  if (place || owner?.id !== undefined) showLog(text, place, owner);
  if (!sendIfLineless(stream, text, place, owner)) output.add(stream, text);
  lastLine = text.endsWith('\n')
    ? ''
    : (lastLine + text).slice(-PREVIEW_LENGTH * 8).replace(/^[^]*\n/, '');
}

/** What the program has written since its last line break, which is how it asks a question. */
export const currentPrompt = (): string => lastLine;

/** Ends the prompt's line. An answer that nobody typed is shown on it. */
export function endPrompt(shown?: string): void {
  if (lastLine && shown !== undefined) output.add('stdout', `${shown}\n`);
  lastLine = '';
}

export const isInConsoleCall = (): boolean => !!calling;

/** Whether what is being logged comes of code that the user has evaluated. */
export const isEvaluated = (): boolean =>
  currentOwner()?.id !== undefined || executionAt(calling?.place)?.id !== undefined;

/** `write` makes the call, and has `recordLog` hear its text before it returns. */
export function watchConsole(
  write: (original: Callable, args: unknown[], method: string) => unknown,
  watched: object = realm.global.console,
): void {
  for (const method of ['log', 'info', 'warn', 'error', 'debug', 'table']) {
    patch(watched, method, (original) => (...args) => {
      const place = expected && Object.is(expected.value, args.at(-1)) ? expected.place : undefined;
      const outer = calling;
      expected = undefined;
      // A table is drawn, and then logged.
      if (method === 'table') calling = { place, args: args.slice(0, 1), isTable: true };
      else if (!outer?.isTable) calling = { place, args };
      try {
        return write(original, args, method);
      } finally {
        calling = outer;
      }
    });
  }
}

/** An interrupt skips `finally`. */
export function resetLogs(): void {
  calling = expected = undefined;
}
