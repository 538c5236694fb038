// Turns what a terminal sends into keys, text and pastes.
import { emitKeypressEvents, type Key } from 'node:readline';
import { PassThrough } from 'node:stream';
import type { Streams } from '../lines';

export type Stroke =
  | { kind: 'text' | 'paste'; text: string }
  /** Such as `left`, `ctrl+a` or `alt+enter`. */
  | { kind: 'key'; name: string };

export const ENTER: Stroke = { kind: 'key', name: 'enter' };

const KEYS = new Map<string, Stroke>([
  ['\n', ENTER],
  ['\t', { kind: 'key', name: 'tab' }],
]);
const PASTE = { start: '\x1b[200~', end: '\x1b[201~' };
/** A paste comes in pieces, and far faster than anyone types. */
const PIECE_MS = 20;
const LONG_PIECE = 64;
const PLAIN = /^[\t\r\n\P{Cc}]+$/u;
const NAMES: Record<string, string> = { '\x1f': 'ctrl+_', '\x1e': 'ctrl+^' };

function nameOf({ name, sequence = '', ctrl, meta, shift }: Key): string {
  if (name === 'escape') return name;
  const modifiers = `${ctrl ? 'ctrl+' : ''}${ctrl && shift ? 'shift+' : ''}${meta ? 'alt+' : ''}`;
  return NAMES[sequence] ?? modifiers + (name === 'return' ? 'enter' : name);
}

const withPlainBreaks = (text: string): string => text.replace(/\r\n?/g, '\n');

/** A paste that ends with a line break is entered, as its last line would be if it were typed. */
function pasted(text: string): Stroke[] {
  const paste: Stroke = { kind: 'paste', text: text.replace(/\n$/, '') };
  return text.endsWith('\n') ? [paste, ENTER] : [paste];
}

/** For text that came at once with no brackets around it. */
function strokesOfBurst(burst: string): Stroke[] {
  const text = withPlainBreaks(burst);
  // Over a slow connection, Enter comes together with the start of what is typed next.
  const isTyped = /^[^\n]*(\n((?!(else|catch|finally)\b)[\w$'"][^\n]*)?)?$/.test(text);
  if (!isTyped) return pasted(text);
  // A tab with text straight after it was pasted, and asks for no completion.
  return text
    .split(/(\n|\t(?!\t*[^\t\n]))/)
    .filter(Boolean)
    .map((part) => KEYS.get(part) ?? { kind: 'text', text: part });
}

export class Keyboard {
  private readonly decoder = new PassThrough();
  private strokes: Stroke[] = [];
  private burst = '';
  private paste: string | undefined;
  private previous: string | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly onData = (data: Buffer | string): void => void this.decoder.emit('data', data);

  constructor(
    private readonly input: Streams['input'],
    private readonly onStrokes: (strokes: Stroke[]) => void,
  ) {
    emitKeypressEvents(this.decoder);
    this.decoder.on('keypress', (_: unknown, key: Key) => this.press(key));
    this.decoder.on('data', () => this.endPiece());
    input.setRawMode?.(true);
    input.on('data', this.onData).resume();
  }

  close(): void {
    clearTimeout(this.timer);
    this.input.off('data', this.onData).pause();
    this.input.setRawMode?.(false);
  }

  private press(key: Key): void {
    const { sequence = '' } = key;
    const isSecondHalf = sequence === '\n' && this.previous === '\r';
    this.previous = sequence;
    if (isSecondHalf) return;
    // Ctrl+C is the way out of a paste whose end was lost.
    if (sequence === '\x03') this.paste = undefined;
    if (this.paste !== undefined && sequence.endsWith(PASTE.end)) {
      this.strokes.push(...pasted(withPlainBreaks(this.paste)));
      this.paste = undefined;
    } else if (this.paste !== undefined) this.paste += sequence;
    else if (PLAIN.test(sequence)) this.burst += sequence;
    else {
      this.endBurst();
      if (sequence === PASTE.start) this.paste = '';
      else this.strokes.push({ kind: 'key', name: nameOf(key) });
      // Escape alone is known only when nothing has followed it for a while.
      if (key.name === 'escape') this.flush();
    }
  }

  private endPiece(): void {
    clearTimeout(this.timer);
    const mayGoOn = this.burst.length > LONG_PIECE || /[\r\n]/.test(this.burst);
    if (!mayGoOn) return this.flush();
    // On a busy machine the timer can fire before the terminal has been read again.
    const timer = setTimeout(
      () => setImmediate(() => timer === this.timer && this.flush()),
      PIECE_MS,
    );
    this.timer = timer;
    return undefined;
  }

  private endBurst(): void {
    this.strokes = this.strokes.concat(strokesOfBurst(this.burst));
    this.burst = '';
  }

  private flush(): void {
    this.endBurst();
    if (this.strokes.length) this.onStrokes(this.strokes.splice(0));
  }
}
