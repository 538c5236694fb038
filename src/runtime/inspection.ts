// Looking at values without side effects, through the host's inspector.
import { host } from './host';

const PURE_MS = 50;

export const {
  types,
  inspect,
  withoutColours,
  internalSlots,
  privateFields,
  closureVariable,
  functionPosition,
} = host.inspector;

export const inspection = {
  /** While code runs that may change nothing, Gloss's own code must not keep notes either. */
  isPure: false,
  /** A question of the editor's is being answered. */
  isAsking: false,
};

/** The action's result; none if it throws, takes long, or would change anything. */
export function runPurely(
  action: () => unknown,
  milliseconds = PURE_MS,
): { value: unknown } | undefined {
  inspection.isPure = true;
  try {
    return host.inspector.runPurely(action, milliseconds);
  } finally {
    inspection.isPure = false;
  }
}
