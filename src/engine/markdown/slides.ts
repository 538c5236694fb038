// Cuts a Markdown text into slides at `---`, and each into steps at `--`. Speaker notes are left out.
import type { Span } from '../api/public-types';
import { fencesOf, type Fence } from './fences';

export type Block = { step: number } & ({ markdown: string } | { fence: Fence });

export interface Slide extends Span {
  blocks: Block[];
  steps: number;
}

const FRONT_MATTER = /^---[ \t]*\r?\n(?:[\w-]+:.*\r?\n)(?:.*\r?\n)*?---[ \t]*(?:\r?\n|$)/;
const NOTES = /^(?:Notes?:|\?\?\?\s*$)/i;

export function slidesOf(text: string): Slide[] {
  const fences = new Map(fencesOf(text).map((fence) => [fence.whole.start, fence]));
  const start = FRONT_MATTER.exec(text)?.[0].length ?? 0;
  const slides: Slide[] = [{ start, end: text.length, blocks: [], steps: 1 }];
  const lines = /.*(?:\r\n|[\r\n\u2028\u2029])|.+/y;
  let [isInNotes, isInComment] = [false, false];
  lines.lastIndex = start;
  for (let match = lines.exec(text); match; match = lines.exec(text)) {
    const slide = slides.at(-1)!;
    const step = slide.steps - 1;
    const fence = fences.get(match.index);
    // A comment is a note too, unless it is quoted as code.
    const written: string = (isInComment ? '<!--' : '') + match[0];
    const line: string = written.replace(/(`[^`]*`)|<!--[^]*?-->/g, '$1');
    const opening: number = line
      .replace(/`[^`]*`/g, (code) => ' '.repeat(code.length))
      .indexOf('<!--');
    isInComment = !fence && opening >= 0;
    if (fence) {
      lines.lastIndex = fence.whole.end;
      if (!isInNotes) slide.blocks.push({ step, fence });
    } else if (/^---+\s*$/.test(line)) {
      slide.end = lines.lastIndex;
      slides.push({ start: lines.lastIndex, end: text.length, blocks: [], steps: 1 });
      isInNotes = false;
    } else if (/^--\s*$/.test(line)) {
      slide.steps++;
      isInNotes = false;
    } else if (!(isInNotes ||= NOTES.test(line))) {
      const last = slide.blocks.at(-1);
      const shown = isInComment ? line.slice(0, opening) : line;
      if (last && 'markdown' in last && last.step === step) last.markdown += shown;
      else if (shown.trim()) slide.blocks.push({ step, markdown: shown });
    }
  }
  const filled = slides.filter(({ blocks }) => blocks.length);
  return filled.length ? filled : slides.slice(0, 1);
}
