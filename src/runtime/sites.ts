// Gathers what each place shows, and reports it at a rate that the editor can take.
import { Allowance } from '../protocol/allowance';
import { FIRST_HITS, LAST_HITS } from '../protocol/limits';
import type { Place } from '../protocol/places';
import type { SiteReport, WorkerEvent } from '../protocol/worker-messages';
import { flush, queue } from './channel';
import { executionAt } from './code/chunks';
import { currentOwner, owners, runningStatements, type Execution } from './code/ownership';
import { host } from './host';

/** Something that changes faster than it is worth sending. */
export interface Reporter {
  report(): WorkerEvent | undefined;
}

const unreported = new Set<Reporter>();
const reports = new Allowance(300, 200);
let isReportDue = false;

/** Runs before reports are made, to add what has only been counted so far. */
export const beforeReports: { action?: () => void } = {};

export function queueReports(): void {
  beforeReports.action?.();
  queueUnreported();
}

function queueUnreported(): void {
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
  if (!reports.take(Math.min(unreported.size, 100))) return reportLater();
  queueUnreported();
  flush();
}

export function reportLater(reporter?: Reporter): void {
  if (reporter) unreported.add(reporter);
  if (isReportDue) return;
  host.clock.later(30, () => {
    isReportDue = false;
    flushReports();
  });
  isReportDue = true;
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
  /** For a statement's own value: that value in full, as it was. */
  record: string | undefined;
  /** Its statement has run again, and only its record is kept, to compare with. */
  isRetired = false;
  moment: number | undefined;
  key = '';
  private count = 0;
  private readonly first: string[] = [];
  private last: string[] = [];

  constructor(
    readonly kind: SiteReport['kind'],
    readonly execution: number | undefined,
    private readonly place?: Place,
    private readonly during?: number,
    /** Puts a hit in its final form. Most hits of a busy site are never shown, so it waits. */
    private readonly finish: (hit: string) => string = String,
  ) {
    sites.set(this.id, this);
  }

  get isReleased(): boolean {
    return this.isRetired || !sites.has(this.id);
  }

  /** Whether it would keep a further hit among its first. */
  get hasRoom(): boolean {
    return this.count < FIRST_HITS && this.count === this.first.length;
  }

  add(hit: string): void {
    if (this.hasRoom) this.first.push(hit);
    else if (this.last.push(hit) > 2 * LAST_HITS) this.last = this.last.slice(-LAST_HITS);
    this.count++;
  }

  /** Hits that were only counted. */
  skip(count: number): void {
    if (count > 0) this.last = [];
    this.count += count;
  }

  /** For a site with one hit, which has changed: a promise has settled. */
  revise(hit: string): void {
    this.first[0] = hit;
  }

  report(): WorkerEvent {
    const { id: site, kind, execution, place, during, count, moment } = this;
    const first = this.first.map(this.finish);
    const last = this.last.slice(-LAST_HITS).map(this.finish);
    return { type: 'site', site, kind, execution, place, during, moment, count, first, last };
  }
}

/** With nothing to say who set code going, it goes to the statement that waits, or to its own. */
export function ownerAt(place: Place | undefined): Execution | undefined {
  const waiting = owners.areKnownInPromises ? undefined : runningStatements.at(-1);
  const own = (): Execution | undefined => (place?.isInSource ? undefined : executionAt(place));
  return currentOwner() ?? waiting ?? own();
}

export function siteAt(
  kind: SiteReport['kind'],
  owner: Execution | undefined,
  place: Place | undefined,
  finish?: (hit: string) => string,
): Site {
  const during = owner?.hasEnded ? (runningStatements.at(-1)?.id ?? 0) : undefined;
  if (owner && during !== undefined) owner.hasLateNotes = true;
  const key = `${kind} ${owner?.id} ${during} ${place?.chunk} ${place?.offset}`;
  let site = placed.get(key);
  if (!site) {
    placed.set(key, (site = new Site(kind, owner?.id, place, during, finish)));
    site.key = key;
  }
  return site;
}

export const releaseAllSites = (): void => releaseSites([...sites.keys()], []);

export const siteById = (id: number): Site | undefined => sites.get(id);

/** Its notes stay until they are replaced, but need not keep large values alive. */
export function dropValuesOf({ id }: Execution): void {
  for (const site of sites.values())
    if (site.execution === id) Object.assign(site, { isRetired: true, value: undefined });
}

export function releaseSites(ids: readonly number[], retired: readonly number[]): void {
  for (const site of retired.flatMap((id) => sites.get(id) ?? [])) {
    site.isRetired = true;
    site.value = undefined;
  }
  for (const id of ids) {
    const site = sites.get(id);
    if (!site) continue;
    sites.delete(id);
    placed.delete(site.key);
    unreported.delete(site);
    site.value = site.text = undefined;
  }
}

/** Says something of Gloss's own, once, at a place or else on a statement. */
export function remark(owner: Execution | undefined, text: string, place?: Place): void {
  const site = siteAt('info', owner, place);
  if (site.text === text) return;
  site.add((site.text = text));
  reportSoon(site);
}
