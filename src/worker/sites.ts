// Gathers what each place shows, and reports it at a rate that the editor can take.
import { Allowance } from '../protocol/allowance';
import { FIRST_HITS, LAST_HITS } from '../protocol/limits';
import type { Place, SiteReport, WorkerEvent } from '../protocol/worker-messages';
import { flush, queue } from './channel';
import type { Execution } from './ownership';
import { later } from './realm';

/** Something that changes faster than it is worth sending. */
export interface Reporter {
  report(): WorkerEvent | undefined;
}

const unreported = new Set<Reporter>();
const reports = new Allowance(300, 200);
let timer: NodeJS.Timeout | undefined;

export function queueReports(): void {
  for (const reporter of unreported) {
    const event = reporter.report();
    if (event) queue(event);
  }
  unreported.clear();
}

export function flushReports(): void {
  queueReports();
  flush();
}

/** At once while there are few, since the next thing that the program does may be to hang. */
export function reportSoon(reporter: Reporter): void {
  unreported.add(reporter);
  if (reports.take(Math.min(unreported.size, 100))) return flushReports();
  timer ??= later(30, () => {
    timer = undefined;
    flushReports();
  });
}

let lastSite = 0;
const sites = new Map<number, Site>();
const placed = new Map<string, Site>();

export class Site implements Reporter {
  readonly id = ++lastSite;
  /** The last value, for hovers and the clipboard. */
  value: unknown;
  /** The last hit in full, where the note has less. */
  text: string | undefined;
  key = '';
  private count = 0;
  private readonly first: string[] = [];
  private readonly last: string[] = [];

  constructor(
    readonly kind: SiteReport['kind'],
    private readonly execution: number | undefined,
    private readonly place?: Place,
    /** Puts a hit in its final form. Most hits of a busy site are never shown, so it waits. */
    private readonly finish: (hit: string) => string = String,
  ) {
    sites.set(this.id, this);
  }

  get isReleased(): boolean {
    return !sites.has(this.id);
  }

  add(hit: string): void {
    if (this.count < FIRST_HITS) this.first.push(hit);
    else this.last[(this.count - FIRST_HITS) % LAST_HITS] = hit;
    this.count++;
  }

  /** For a site with one hit, which has changed: a promise has settled. */
  revise(hit: string): void {
    this.first[0] = hit;
  }

  report(): WorkerEvent {
    const { id: site, kind, execution, place, count } = this;
    const oldest = this.last.length < LAST_HITS ? 0 : (count - FIRST_HITS) % LAST_HITS;
    const last = [...this.last.slice(oldest), ...this.last.slice(0, oldest)].map(this.finish);
    return {
      type: 'site',
      site,
      kind,
      execution,
      place,
      count,
      first: this.first.map(this.finish),
      last,
    };
  }
}

export function siteAt(
  kind: SiteReport['kind'],
  owner: Execution | undefined,
  place: Place | undefined,
  finish?: (hit: string) => string,
): Site {
  const key = `${kind} ${owner?.id} ${place?.chunk} ${place?.offset}`;
  let site = placed.get(key);
  if (!site) {
    placed.set(key, (site = new Site(kind, owner?.id, place, finish)));
    site.key = key;
  }
  return site;
}

export const siteById = (id: number): Site | undefined => sites.get(id);

export function releaseSites(ids: readonly number[]): void {
  for (const id of ids) {
    const site = sites.get(id);
    if (!site) continue;
    sites.delete(id);
    placed.delete(site.key);
    unreported.delete(site);
    site.value = site.text = undefined;
  }
}
