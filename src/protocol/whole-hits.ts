/** One hit of a site, in full and as it was then. */
export interface WholeHit {
  /** The value as it prints; for a log, each argument, if they are known. */
  values: string[];
  /** What a log wrote. */
  text?: string;
  /** Hits of different sites came in the order of these. */
  order: number;
}

/** The most that is kept of one site's hits, in characters, in a run that checks examples. */
export const WHOLE_LENGTH = 1_000_000;
/** And in any other, which must not be slowed by each large value in its file. */
export const QUICK_WHOLE_LENGTH = 20_000;
