// What a pair of chains holds for a block with slopes.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import type { Cross, Elimination, Handover, Stack } from '../../../kernels/slopes.js';
import { createStack } from '../../../kernels/stack.js';
import { triangle } from '../../../math/packed.js';
import type { Covariance } from '../../shared/covariance.js';
import type { Scale } from '../../shared/scale.js';
import { createLeafState, type LeafState } from '../leaf-state.js';
import { ownEntries, type SlopeBlock, type SlopeTier } from './design.js';
import { createJointScales, type JointScales } from './joint-scales.js';

export interface SlopeTierState {
  tier: SlopeTier;
  covariance: Covariance;
  joint: JointScales;
  /** This factor's levels a, by coefficient. */
  effects: Lanes[];
  /** a plus the effects of all ancestors, by covariate. At the top of a block it holds `effects` themselves. */
  cumulative: Stack;
  /** What the data say of each level once everything below it is integrated out: H, totals e and rows of G. */
  gram: Stack;
  totals: Stack;
  cross: Cross;
  /** The own coefficients' part of H and of e. */
  ownGram: Lanes[];
  ownTotals: Lanes[];
  /** Q/τ₀, packed, and a view of each entry. */
  ridge: Lanes;
  ridgeEntries: Lanes[];
  /** For the leaves, whose H never changes: the ridge that the factor in `elimination` belongs to. */
  factorisedRidge: Lanes | null;
  elimination: Elimination;
  handover: Handover | null;
  cases: Stack;
  /** Room for one case, and for the two sums over them. */
  caseScratch: Lanes;
  sums: Lanes;
  scratch: Stack;
}

export interface SlopeState extends LeafState {
  kind: 'slopes';
  tiers: SlopeTierState[];
}

/** In nanoseconds, roughly. */
function evaluationCost({ own: { length: size }, cases }: SlopeTier): number {
  return cases.levels.length * (size <= 4 ? size : size ** 2 * (1 + size / 12));
}

/** `residual` is sigma, if it is drawn with this block. */
export function createSlopeState(
  arena: Arena,
  block: SlopeBlock,
  covariances: readonly Covariance[],
  { coreWidth, sweepCost, residual }: { coreWidth: number; sweepCost: number; residual: Scale | null },
): SlopeState {
  const { width } = block;
  const crosses = block.tiers.map(({ pattern }, depth): Cross => {
    return { pattern, width, values: depth === 0 ? block.cross : arena.lanes(width * pattern.columns.length) };
  });
  const tiers = block.tiers.map((tier, depth): SlopeTierState => {
    const { levels, own, nesting } = tier;
    const size = own.length;
    const stack = (count: number): Stack => createStack(arena, count, levels);
    const covariance = covariances[tier.factor];
    const [gram, totals, cumulative] = [depth === 0 ? block.gram : stack(triangle(width)), stack(width), stack(width)];
    const ridge = arena.lanes(triangle(size));
    const costs = { evaluation: evaluationCost(tier), sweep: sweepCost };
    return {
      tier,
      covariance,
      joint: createJointScales(arena, covariance, depth === 0 ? residual : null, costs),
      effects: nesting ? stack(size).vectors : Array.from(own, (covariate) => cumulative.vectors[covariate]),
      cumulative,
      gram,
      totals,
      cross: crosses[depth],
      ownGram: ownEntries(own).map((entry) => gram.vectors[entry]),
      ownTotals: Array.from(own, (covariate) => totals.vectors[covariate]),
      ridge,
      factorisedRidge: depth === 0 ? arena.lanes(triangle(size)) : null,
      ridgeEntries: covariance.precision.map((_, entry) => ridge.subarray(LANES * entry, LANES * (entry + 1))),
      elimination: {
        own,
        factor: stack(triangle(size)),
        solved: stack(size),
        scratch: arena.lanes(size * tier.widestRow),
      },
      handover: nesting && {
        loadings: stack(width * size),
        entries: nesting.entries,
        values: crosses[depth + 1].values,
      },
      cases: createStack(arena, triangle(size) + size, tier.cases.levels.length),
      caseScratch: arena.lanes(triangle(size) + size),
      sums: arena.lanes(2),
      scratch: stack(width),
    };
  });
  const [{ totals, cumulative }] = tiers;
  return { ...createLeafState(arena, totals.whole, cumulative.whole, coreWidth), kind: 'slopes', tiers };
}
