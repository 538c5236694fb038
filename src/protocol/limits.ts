// docs/limits.md states these to users.

export const OLDEST_NODE = 20;
/** What a worker on an older Node prints, before its version. */
export const TOO_OLD = 'Gloss cannot run on Node';

export const MAX_SOURCE_LENGTH = 8 * 1024 * 1024;
/** A test run or a dev server leaves a longer file as it is: it is a bundle or a table. */
export const MAX_PROBED_LENGTH = 500_000;
export const PREVIEW_LENGTH = 120;
export const DETAIL_LENGTH = 10_000;
export const COPY_LENGTH = 10_000_000;
/** How many of a site's first hits are kept, and how many of its last. */
export const FIRST_HITS = 40;
export const LAST_HITS = 10;
export const OUTPUT_BURST = 1_000_000;
export const OUTPUT_PER_SECOND = 100_000;
export const SHUTDOWN_MS = 1500;
/** Unless `liveTimeout` says otherwise. */
export const LIVE_TIMEOUT_MS = 5000;

export const TOO_DEEP =
  'The code is nested too deeply to compile. Keep nesting under 1,000 levels.';

/** How long a project's toolchain may take to start, and to build or resolve one module. */
export const TOOLCHAIN_START_MS = 30_000;
export const TOOLCHAIN_CALL_MS = 60_000;
