import type { BuiltCode } from '../../protocol/built-code';
import type { Path } from '../syntax/tree';
import { offsetsThrough } from '../transform/mappings';
import type { Stripped } from '../transform/strip-types';
import { hiddenNames, viewIn } from './hidden-names';
import { attribute } from './regions';

export interface Plan {
  /** For each statement of the code, its step's `statement`; or nothing, if it gets no step. */
  owners: (number | undefined)[];
  renames?: Map<string, string>;
}

export function planBuilt(
  trees: readonly (readonly Path[])[],
  { regions }: BuiltCode,
  { code, mappings }: Stripped,
  source: string,
): Plan {
  const nodes = trees.map((paths) => paths[0]!.node);
  const found = regions
    ? attribute(trees, regions, offsetsThrough(mappings, code, source))
    : nodes.map(() => -1);
  const owners = found.map((owner, at) => (viewIn(nodes[at]!)?.isPlain ? undefined : owner));
  const kept = nodes.filter((_, at) => owners[at] !== undefined);
  return { owners, renames: hiddenNames(nodes, kept, regions, code) };
}
