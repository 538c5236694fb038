// What is shown unasked as one types: the rest of a name, and the input's value.
import { printable, widthOf } from '../text-width';
import type { View } from './layout';

export interface Completions {
  names: string[];
  /** The end of the text, which each of the names starts with. */
  prefix: string;
}

export interface HintSource {
  /** Hints neither start a worker nor wait for a busy one. */
  isIdle(): boolean;
  complete(text: string): Promise<Completions>;
  preview(text: string, length: number): Promise<string | undefined>;
}

type Hint = Pick<View, 'suggestion' | 'preview'>;

const PAUSE_MS = 30;
const MAX_LENGTH = 10_000;

/** What all of them would add. */
export function sharedRest({ names: [first = '', ...others], prefix }: Completions): string {
  let shared = prefix;
  for (const character of first.slice(prefix.length)) {
    if (!others.every((name) => name.startsWith(shared + character))) break;
    shared += character;
  }
  return shared.slice(prefix.length);
}

export function inColumns(given: readonly string[], columns: number): string {
  const names = given.map(printable);
  const width = names.reduce((widest, name) => Math.max(widest, widthOf(name)), 0) + 2;
  const count = Math.max(1, Math.floor(columns / width));
  return Array.from({ length: Math.ceil(names.length / count) }, (_, row) =>
    names
      .slice(row * count, (row + 1) * count)
      .map((name) => name + ' '.repeat(width - widthOf(name)))
      .join('')
      .trimEnd(),
  ).join('\n');
}

export class Hints {
  private wanted: { text: string; length: number; hint?: Hint } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isAsking = false;

  constructor(
    private readonly source: HintSource,
    private readonly onFound: () => void,
  ) {}

  /** Nothing until it has been found, for this very text. */
  of(text: string, length: number): Hint | undefined {
    if (text === this.wanted?.text) return this.wanted.hint;
    this.forget();
    if (!text.trim() || text.length > MAX_LENGTH) return undefined;
    this.wanted = { text, length };
    this.timer = setTimeout(() => void this.ask(), PAUSE_MS);
    return undefined;
  }

  forget(): void {
    clearTimeout(this.timer);
    this.wanted = undefined;
  }

  /** One question at a time, so that slow ones do not pile up before the input itself. */
  private async ask(): Promise<void> {
    const { wanted, source } = this;
    if (!wanted || wanted.hint || this.isAsking || !source.isIdle()) return;
    const { text, length } = wanted;
    this.isAsking = true;
    // An application that an older Gloss started has no previews.
    const value = await source.preview(text, length).catch(() => undefined);
    const endsInName = wanted === this.wanted && /[\p{ID_Continue}$]$/u.test(text);
    const found = endsInName ? await source.complete(text).catch(() => undefined) : undefined;
    this.isAsking = false;
    if (wanted !== this.wanted) return void this.ask();
    const isHalfName = value === 'undefined' && !!found && !found.names.includes(found.prefix);
    wanted.hint = {
      suggestion: found && sharedRest(found),
      preview: isHalfName || value === text.trim() ? undefined : value,
    };
    this.onFound();
  }
}
