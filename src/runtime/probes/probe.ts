import { Allowance } from '../../protocol/allowance';
import type { ProbeCode } from '../../protocol/code';
import type { Place } from '../../protocol/places';
import { inProgramRealm } from '../code/globals';
import { errorText } from '../errors/error-report';
import { host } from '../host';
import { inspection } from '../inspection';
import { isObject } from '../realm';
import { ownerAt, reportLater, reportSoon, siteAt, type Site } from '../sites';
import { fullText, preview, previewNames } from '../values/preview';
import { keepWholeHit } from '../values/whole-hits';
import { startCounting } from './armed';

type View = ((value: unknown) => unknown) | null;

const { now } = host.clock;
/** For the hits that come, one at a time, after a site has its first. */
const latePreviews = new Allowance(500, 200);

function duration(milliseconds: number): string {
  if (milliseconds < 1) return `${(milliseconds * 1000).toPrecision(3)} µs`;
  return `${milliseconds < 1000 ? milliseconds.toPrecision(3) : Math.round(milliseconds)} ms`;
}

/** Shows the values that pass one place. Each is previewed as it passes, until there are enough. */
export class Probe {
  private isFull = false;
  private skipped = 0;
  private last: unknown = undefined;
  private lastAt = 0;
  /** A field of its own spares each number an allocation. */
  private number = 0.5;
  private site: Site | undefined = undefined;
  private readonly place: Place;

  constructor(
    /** A place in its statement. */
    private readonly home: Place,
    private readonly code: ProbeCode,
  ) {
    this.place = { chunk: home.chunk, offset: code.offset, isInSource: true };
    if (code.alias) Reflect.set(this, code.alias, code.isTiming ? this.time : this.watch);
    if (!code.refusal) return;
    const site = siteAt('info', ownerAt(home), this.place);
    site.add(code.refusal);
    reportLater(site);
  }

  hit(value: unknown): unknown {
    if (this.isFull !== true) this.capture(value);
    else if (typeof value === 'number') {
      this.skipped++;
      this.number = value;
    } else {
      this.lastAt = ++this.skipped;
      this.last = value;
    }
    return value;
  }

  watch(view: View, value: unknown): unknown {
    let shown = value;
    try {
      if (view) shown = view(value);
    } catch (error) {
      shown = new Text(errorText(error));
    }
    this.hit(shown);
    return value;
  }

  now(): number {
    return now();
  }

  time(start: number, value: unknown): unknown {
    this.hit(now() - start);
    return value;
  }

  handIn(): void {
    const { site, skipped } = this;
    const last = this.lastAt === skipped ? this.last : this.number;
    this.site = this.last = undefined;
    this.isFull = false;
    this.skipped = this.lastAt = 0;
    if (!site) return;
    // An object may have changed since it passed, but a primitive is as it was.
    const values = this.code.names && skipped ? Array.from(last as ArrayLike<unknown>) : [last];
    const isKnown = skipped > 0 && !values.some(isObject);
    site.skip(skipped - Number(isKnown));
    if (isKnown) this.show(site, last);
    reportLater(site);
  }

  private capture(value: unknown): void {
    if (inspection.isPure || (value === undefined && this.code.isQuiet)) return;
    const isFirst = !this.site;
    const site = (this.site ??= siteAt('value', ownerAt(this.home), this.place));
    if (isFirst) startCounting(this);
    if (site.hasRoom || (isFirst && latePreviews.take(1))) {
      this.show(site, value);
      if (isFirst) reportSoon(site);
      return;
    }
    this.isFull = true;
    this.hit(value);
  }

  private show(site: Site, given: unknown): void {
    const { names, change, isTiming } = this.code;
    let value = given;
    if (change) value = typeof given === 'bigint' ? given + BigInt(change) : Number(given) + change;
    if (isTiming) value = new Text(duration(given as number));
    const named = names?.map((name, at) => [name, (given as unknown[])[at]] as const);
    const words = Text.of(value);
    site.text = named ? previewNames(named) : (words ?? preview(value));
    keepWholeHit(site, named ? { names: named } : words === undefined ? { value } : { words });
    site.value = value;
    if (this.code.isDetailed)
      site.record = site.hasRoom && !named && words === undefined ? fullText(value) : undefined;
    site.add(site.text);
  }
}

Probe.prototype.hit = inProgramRealm(Probe.prototype.hit);

/** Words to show as they are, rather than as a string's preview. */
class Text {
  readonly #words: string;

  constructor(words: string) {
    this.#words = words;
  }

  static of(value: unknown): string | undefined {
    return isObject(value) && #words in value ? value.#words : undefined;
  }
}
