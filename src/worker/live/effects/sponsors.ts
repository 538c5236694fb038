// Tells which live statement is behind the code that is about to have an effect.
import { currentOwner, runningStatements, type Execution } from '../../../runtime/code/ownership';
import { host } from '../../../runtime/host';
import { findOwner, responsibleOwner } from '../../resources/leftovers';
import type { Clock } from '../replay/clock';
import type { Turn } from '../turn';
import type { Effects } from './effects';

/** A turn, as the gate knows it. */
export interface Sponsor {
  readonly turn: Turn;
  readonly file: { effects: Effects; clock: Clock };
  /** Otherwise it ran because of typing, and its effects are held. */
  isPermitted: boolean;
}

/** For this long after a typed statement, what nobody is known to have started is taken for its doing. */
const SUSPECT_MS = 2000;

const sponsors = new WeakMap<Execution, Sponsor>();
const suspects: Record<
  'leftWork' | 'askedOwnServer',
  { sponsor: Sponsor; since: number } | undefined
> = {
  leftWork: undefined,
  askedOwnServer: undefined,
};

export const sponsorOf = (execution: Execution | undefined): Sponsor | undefined =>
  execution && sponsors.get(execution);

export function addSponsor(sponsor: Sponsor): void {
  sponsors.set(sponsor.turn.execution!, sponsor);
}

/** What a module or a package does later is the doing of the statement that had it load. */
export function sponsorLoad(execution: Execution): void {
  const sponsor = currentSponsor();
  if (sponsor) sponsors.set(execution, sponsor);
}

export function suspect(kind: keyof typeof suspects, sponsor: Sponsor): void {
  if (!sponsor.isPermitted) suspects[kind] = { sponsor, since: host.clock.now() };
}

/** The user has asked for a run. */
export function clearSuspects(): void {
  suspects.leftWork = suspects.askedOwnServer = undefined;
}

function suspected(kind: keyof typeof suspects): Sponsor | undefined {
  const { sponsor, since = 0 } = suspects[kind] ?? {};
  const isRecent = host.clock.now() - since < SUSPECT_MS || !sponsor?.turn.execution!.hasEnded;
  return isRecent ? sponsor : undefined;
}

/** The statement whose own code is running, as far as that is known without a look at the stack. */
export function runningSponsor(): Sponsor | undefined {
  const owner = currentOwner() ?? runningStatements.at(-1);
  return owner?.id === undefined ? undefined : sponsors.get(owner);
}

/**
 * Nothing for code that the user has evaluated. `opener` is who opened the socket or file that is
 * written to, and null if that was no live statement. An I/O callback has no owner, so this guesses
 * there, and where in doubt picks a statement that was typed.
 */
export function currentSponsor(opener?: Sponsor | null): Sponsor | undefined {
  const owner = responsibleOwner();
  const known = owner ?? findOwner();
  const sponsor = sponsorOf(known);
  const running = runningStatements.at(-1);
  const isLoading = !!known && !owner && known.id === undefined;
  if (known && !sponsor && !isLoading) return undefined;
  // The handler of a server that was permitted must not do what a typed request asks of it.
  const requester = suspected('askedOwnServer');
  if (requester && !(sponsor && known === running)) return requester;
  if (owner) return sponsor;
  if (opener === null && !sponsor) return undefined;
  if (running) return sponsors.get(running);
  const framed = sponsor?.turn.statement!.code.isInert ? undefined : sponsor;
  return opener ?? framed ?? suspected('leftWork') ?? sponsor;
}
