import type { MarginNote } from '../../engine/api/host-types';

/** Whether a note says that its line does not parse, which in a live file is no news. */
export const isHalfTyped = ({ error, isRefusal }: MarginNote): boolean =>
  !!isRefusal && error?.name === 'SyntaxError';
