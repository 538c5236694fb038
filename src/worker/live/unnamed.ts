// State that code reaches through no name of its own, and gives away only by a word in its text.
//
// `'a'.red` runs what a package has put on a prototype, and `Math.random()` what one has put in its
// place. Tying every user of a string, or of `Math`, to that package would cost them their increments.
import { wordsOf } from '../../protocol/source-text';
import { compiledText } from '../../runtime/function-text';
import { listEveryArray } from '../state/object-state';
import { sourceOf } from './access';
import type { Region } from './region';
import type { Turn } from './turn';

/** With one of these, code can get at a built-in's prototype from any value. */
const TO_PROTOTYPES = /__proto__|getPrototypeOf|\bconstructor\s*(\??\.\s*prototype|\[)/;

/** With one of these, code can get at any member without its name. */
const TO_ANY_MEMBER =
  /(?:[\p{ID_Continue}$)\]'"`]|\?\.)\[(?!\d+\])|\bReflect\s*\.\s*get\b|getOwnPropertyDescriptor|\bObject\s*\.\s*(?:values|entries|assign)\b|\[[^[\]]+\]\s*:/u;

const DEFINES = /\bdefinePropert(y|ies)\b|__define[GS]etter__/;

interface Patch {
  key: string;
  /** The built-in that has the function. None for a prototype, which is reached from everywhere. */
  holder: Region | undefined;
  /** Where its state lies. */
  regions: readonly Region[];
}

const texts = new WeakMap<Region, { count: number; text: string }>();

function textOf(region: Region): string {
  const { functions } = region;
  if (texts.get(region)?.count !== functions.length)
    texts.set(region, {
      count: functions.length,
      text: [...new Set(functions.map(compiledText))].join('\n'),
    });
  return texts.get(region)!.text;
}

export class Unnamed {
  private patches: Patch[] = [];
  /** Those that the current turn's code has mentioned. */
  private readonly mentioned = new Set<Patch>();
  private readonly searched = new Set<Region>();
  private mayReachPrototypes = false;

  add(key: PropertyKey | undefined, holder: Region | undefined, regions: readonly Region[]): void {
    this.patches = this.patches.filter((patch) => patch.regions.some(({ isAlive }) => isAlive));
    if (typeof key === 'string' && regions.length) this.patches.push({ key, holder, regions });
  }

  begin({ statement }: Turn): void {
    this.mentioned.clear();
    this.searched.clear();
    this.mayReachPrototypes = false;
    // Declaring a function runs none of its text.
    if (statement?.rank === 2) this.search(sourceOf(statement));
  }

  /** The turn may call this region's functions. */
  reached(region: Region): void {
    if (!region.functions.length || this.searched.has(region)) return;
    this.searched.add(region);
    this.search(textOf(region));
  }

  /** Each is given once. `has` tells whether the turn has a built-in in hand. */
  take(has: (holder: Region) => boolean): { regions: Region[]; mayReachPrototypes: boolean } {
    const { mayReachPrototypes } = this;
    this.mayReachPrototypes = false;
    const due = [...this.mentioned].filter(({ holder }) => !holder || has(holder));
    for (const patch of due) this.mentioned.delete(patch);
    const regions = due.flatMap((patch) => patch.regions.filter(({ isAlive }) => isAlive));
    return { regions, mayReachPrototypes };
  }

  private search(text: string): void {
    if (DEFINES.test(text)) listEveryArray();
    const isComputed = TO_ANY_MEMBER.test(text);
    this.mayReachPrototypes ||= isComputed || TO_PROTOTYPES.test(text);
    if (!this.patches.length) return;
    const words = wordsOf(text);
    for (const patch of this.patches)
      if (isComputed || words.has(patch.key)) this.mentioned.add(patch);
  }
}
