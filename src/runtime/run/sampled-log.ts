// A log in an application's own code. One in every frame or request is counted, and seldom printed.
import { Allowance } from '../../protocol/allowance';
import { cut } from '../../protocol/cut';
import { FIRST_HITS, LAST_HITS, PREVIEW_LENGTH } from '../../protocol/limits';
import type { Place } from '../../protocol/places';
import { queue } from '../channel';
import { startCounting } from '../probes/armed';
import { isObject } from '../realm';
import { momentNow } from '../record/log';
import { recordText } from '../record/recorder';
import { releaseSites, reportLater, reportSoon, siteAt, type Site } from '../sites';
import { oneLine } from './logs';

const PER_SECOND = 30;

export class SampledLog {
  private readonly allowance = new Allowance(FIRST_HITS + LAST_HITS, PER_SECOND);
  private skipped = 0;
  private last: readonly unknown[] = [];
  private site: Site | undefined;

  constructor(
    private readonly place: Place,
    private readonly format: (values: readonly unknown[]) => string,
  ) {}

  hit(values: readonly unknown[]): void {
    recordText(() => this.format(values));
    if (this.skipped === 0 && this.allowance.take(1)) return reportSoon(this.show(values));
    if (this.skipped++ === 0) startCounting(this);
    this.last = values;
  }

  handIn(): void {
    const { skipped, last } = this;
    this.skipped = 0;
    this.last = [];
    if (!skipped) return;
    // An object may have changed since it was logged, but a primitive is as it was.
    const isKnown = !last.some(isObject);
    const site = this.open();
    site.skip(skipped - Number(isKnown));
    reportLater(isKnown ? this.show(last) : site);
  }

  /** Takes its note away. */
  remove(): void {
    this.skipped = 0;
    if (!this.site) return;
    queue({ type: 'site', site: this.site.id, kind: 'log', count: 0, first: [], last: [] });
    releaseSites([this.site.id], []);
  }

  private open(): Site {
    return (this.site = siteAt('log', undefined, this.place, oneLine));
  }

  private show(values: readonly unknown[]): Site {
    const site = this.open();
    site.text = this.format(values);
    site.moment = momentNow();
    site.value = values.length === 1 ? values[0] : values;
    site.add(cut(site.text, 8 * PREVIEW_LENGTH));
    return site;
  }
}
