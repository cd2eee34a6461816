// Directions that the data cannot see: raising one factor's levels in a component and lowering another's.
import type { Arena } from '../../kernels/arena.js';
import type { GatherTable, Lanes } from '../../kernels/kernels.js';
import { indices } from '../../math/buckets.js';
import { picked } from '../../math/coded.js';
import { connectedComponents } from '../../model/components.js';
import type { Factor, Reordered } from '../../model/factor.js';
import { membership, toGatherTable } from './sparse.js';

export interface ShiftSide {
  factor: number;
  componentOfLevel: Int32Array;
  /** Sums over the levels of each component. */
  members: GatherTable;
  sizes: Lanes;
}

export interface Shift {
  components: number;
  fine: ShiftSide;
  coarse: ShiftSide;
  /** One group for each component where the coarse factor has a single level in each, that is, nests the fine one. */
  parentGroups: Int32Array | null;
}

/** One shift for each pair of factors, from different blocks, that falls apart into components. */
export function findShifts(
  arena: Arena,
  blocks: readonly (readonly number[])[],
  factors: readonly (Factor | Reordered<Factor>)[],
): Shift[] {
  const pairs = blocks.flatMap((block, index) =>
    block.flatMap((factor) =>
      blocks
        .slice(0, index)
        .flat()
        .map((other) => [factor, other]),
    ),
  );
  return pairs.flatMap((pair) => {
    pair.sort((left, right) => factors[right].labels.length - factors[left].labels.length);
    const both = pair.map((factor) => factors[factor]);
    const { count, ofLevels } = connectedComponents(both.map((own) => ('source' in own ? own.source : own)));
    if (count === 1) return [];
    const [fine, coarse] = pair.map((factor, index): ShiftSide => {
      const own = both[index];
      const componentOfLevel = 'order' in own ? picked(ofLevels[index], own.order) : ofLevels[index];
      const members = membership(componentOfLevel, count);
      return {
        factor,
        componentOfLevel: arena.integersFrom(componentOfLevel),
        members: toGatherTable(arena, members),
        sizes: arena.broadcast(members.starts.subarray(1).map((end, component) => end - members.starts[component])),
      };
    });
    const parentGroups = ofLevels[1].length === count ? arena.integersFrom(indices(count + 1)) : null;
    return [{ components: count, fine, coarse, parentGroups }];
  });
}
