import type { PastCode } from '../../protocol/recording';
import type { Printing } from '../../protocol/worker-messages';
import type { Span } from '../api/public-types';
import type { Document } from '../documents/document';

export type EvaluationRequest = {
  /** Without them, the whole file runs in an emptied scope. */
  selections?: readonly Span[];
  /** The document whose scope it runs in, where that is not its own. */
  home?: Document;
} &
  /** `isFresh` is for the whole file. `addsDependencies` first runs what a fresh run would have. */
  (
    | { kind: 'evaluate'; isFresh?: boolean; addsDependencies?: boolean }
    | { kind: 'profile' | 'record' }
    /** Empties the file's scope and margin, and runs nothing. */
    | { kind: 'empty'; selections?: undefined }
    /** Runs no declaration that was not asked for. `showsAll` has live mode's probes show their values. */
    | { kind: 'example'; showsAll: boolean }
    /** The selection lies in this statement of a recorded call. */
    | { kind: 'inCall'; call: { moment: number; statement: Span; code: PastCode } }
    | { kind: 'console'; prints: Printing; isStrict: boolean }
  );
