// Keeps an answer short, and has it say what it left out.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { ErrorReport } from '../../engine/api/host-types';
import type { Frame } from '../../engine/api/public-types';
import { isInside } from '../../engine/processes/restriction';

/** In characters. docs/agents.md states these. */
const LISTS = 8000;
const TEXT = 2000;
const FRAMES = 8;
const CAUSES = 3;

export class Answer {
  private room = LISTS;
  private readonly leftOut = new Set<string>();

  constructor(private readonly root: string) {}

  nameOf(file: string): string {
    return isInside(file, this.root)
      ? path.relative(this.root, file).replaceAll(path.sep, '/')
      : file;
  }

  placeOf(place: Pick<Frame, 'file' | 'line'> | undefined): string | undefined {
    return place && `${this.nameOf(place.file)}:${place.line}`;
  }

  omit(what: string): void {
    this.leftOut.add(what);
  }

  text(given: string, what: string, most = TEXT): string {
    const text = stripVTControlCharacters(given);
    if (text.length <= most) return text;
    this.omit(`${text.length - most} characters of ${what}`);
    return `${text.slice(0, most).toWellFormed()}…`;
  }

  /** The first that fit in the room that all lists share. `more` tells how to get the others. */
  list<Item>(items: readonly Item[], more: (left: number, shown: number) => string): Item[] {
    const shown = [];
    for (const item of items) {
      const { length } = JSON.stringify(item);
      if (length > this.room && shown.length) break;
      this.room -= length;
      shown.push(item);
    }
    if (shown.length < items.length) this.omit(more(items.length - shown.length, shown.length));
    return shown;
  }

  error(error: ErrorReport, depth = 1): object {
    const { text, frames, properties = [], cause, members = [], comparison } = error;
    if (frames.length > FRAMES) this.omit(`${frames.length - FRAMES} frames of a stack`);
    const inner = [...members, ...(cause ? [cause] : [])];
    const shown = inner.slice(0, depth < CAUSES ? CAUSES - depth : 0);
    if (shown.length < inner.length) this.omit(`${inner.length - shown.length} causes of an error`);
    const part = (whole: string): string => this.text(whole, 'an error', TEXT / 2 / depth);
    return {
      message: part(text),
      stack: frames
        .slice(0, FRAMES)
        .map((frame) => [this.placeOf(frame), frame.name?.slice(0, 80) ?? []].flat().join(' ')),
      ...(properties.length > 0 && { properties: part(properties.join(', ')) }),
      ...(comparison && { expected: part(comparison.expected), actual: part(comparison.actual) }),
      ...(shown.length > 0 && { causes: shown.map((each) => this.error(each, depth + 1)) }),
    };
  }

  finish(body: object): Record<string, unknown> {
    const whole = {
      ...body,
      ...(this.leftOut.size > 0 && { leftOut: [...this.leftOut].slice(0, 10) }),
    };
    // The structured form has no `undefined` either.
    return JSON.parse(JSON.stringify(whole)) as Record<string, unknown>;
  }
}
