import type { Span } from './public-types';
import type { Edit } from './source-types';

export interface FileEdit extends Edit {
  file: string;
  line: number;
  /** The text that it replaces. */
  replaced: string;
  /** The code around it, on one line, as it is and as it would be. */
  before: string;
  after: string;
}

export interface Offers {
  /** Each has been seen to give the value. The smallest is first. */
  offers: FileEdit[][];
  /** The statements of the value's file that give it, and that have no outside effect. */
  reruns: Span[];
  /** The search ran out of time, so there may be more. */
  isCutShort: boolean;
}
