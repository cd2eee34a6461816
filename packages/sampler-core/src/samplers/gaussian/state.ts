// Everything that a pair of chains changes. It lives in the arena, so any thread can take the next sweep.
import type { Arena } from '../../kernels/arena.js';
import type { Kernels, Lanes, Shrinkage } from '../../kernels/kernels.js';
import { triangle } from '../../math/packed.js';
import type { Random } from '../../random/random.js';
import { createScale, type Scale } from '../shared/scale.js';
import { createShiftState, type ShiftState } from '../shared/shifts.js';
import type { Block } from './design/block.js';
import type { Design } from './design/design.js';

export interface TierState {
  /** This factor's levels a. */
  effects: Lanes;
  /** a plus the effects of all ancestors. At the top of a block it is `effects` itself. */
  cumulative: Lanes;
  /** What the data say of each level once everything below it is integrated out: a weight n and a total e. */
  weights: Lanes;
  totals: Lanes;
  /** n and Σe², by group. */
  groupWeights: Lanes;
  squares: Lanes;
  shrinkage: Shrinkage;
  scratch: Lanes;
}

export interface BlockState {
  tiers: TierState[];
  /** Zᵀ of the response less the blocks that come earlier in the sweep. */
  earlierTotals: Lanes;
  /** Gᵀt, where t is the leaves' cumulative effect. */
  projection: Lanes;
  /** This block's part of the residual sum of squares: Σ n t² − 2 t · earlierTotals. */
  squares: Lanes;
  /** For each nesting, the values of the upper tier's rows of G. */
  nestedCross: Lanes[];
  /** For each leaf, the share of its information that reaches an ancestor. */
  reach: Lanes;
}

export interface CoreState {
  values: Lanes;
  /** v = Cᵀr */
  totals: Lanes;
  /** The prior precisions of the small factors' levels. */
  ridge: Lanes;
  /** (S, b) without that ridge, and views of its two parts. */
  system: Lanes;
  systemMatrix: Lanes;
  systemVector: Lanes;
  factor: Lanes;
  scratchSystem: Lanes;
  scratchRidge: Lanes;
}

export interface State {
  core: CoreState;
  blocks: BlockState[];
  /** Each factor's levels, wherever they are held. */
  effects: Lanes[];
  /** One for each factor, then the residual's. */
  scales: Scale[];
  residual: Scale;
  shifts: ShiftState[];
  /** Where kernels leave a single number. */
  out: Lanes;
}

/** What an update works on. */
export interface Chain {
  design: Design;
  state: State;
  kernels: Kernels;
  random: Random;
}

function createBlockState(arena: Arena, block: Block, coreWidth: number): BlockState {
  const tiers = block.tiers.map(({ levels, groupStarts }, depth): TierState => {
    const groups = groupStarts.length - 1;
    const effects = arena.lanes(levels);
    const weights = depth === 0 ? block.leafWeights : arena.lanes(levels);
    return {
      effects,
      cumulative: depth === block.nestings.length ? effects : arena.lanes(levels),
      weights,
      totals: arena.lanes(levels),
      groupWeights: depth === 0 ? block.groupWeights : weights,
      squares: arena.lanes(groups),
      shrinkage: { gain: arena.lanes(groups), keep: arena.lanes(groups), spread: arena.lanes(groups) },
      scratch: arena.lanes(levels),
    };
  });
  const leaves = block.tiers[0].levels;
  return {
    tiers,
    earlierTotals: arena.lanes(leaves),
    projection: arena.lanes(coreWidth),
    squares: arena.lanes(1),
    nestedCross: block.nestings.map(({ corePattern }) => arena.lanes(corePattern.columns.length)),
    reach: arena.lanes(block.nestings.length ? leaves : 0),
  };
}

function createCoreState(arena: Arena, { core: { width } }: Design): CoreState {
  const system = arena.lanes(triangle(width + 1));
  return {
    values: arena.lanes(width),
    totals: arena.lanes(width),
    ridge: arena.lanes(width),
    system,
    systemMatrix: system.subarray(0, 2 * triangle(width)),
    systemVector: system.subarray(2 * triangle(width), -2),
    factor: arena.lanes(triangle(width + 1)),
    scratchSystem: arena.lanes(triangle(width + 1)),
    scratchRidge: arena.lanes(width),
  };
}

export function createState(arena: Arena, design: Design): State {
  const core = createCoreState(arena, design);
  const blocks = design.blocks.map((block) => createBlockState(arena, block, design.core.width));
  const effects: Lanes[] = [];
  for (const { factor, start, levels } of design.core.factors)
    effects[factor] = core.values.subarray(2 * start, 2 * (start + levels));
  design.blocks.forEach(({ tiers }, index) =>
    tiers.forEach(({ factor }, depth) => (effects[factor] = blocks[index].tiers[depth].effects)),
  );
  const scales = design.scalePriors.map((prior) => createScale(arena, prior));
  return {
    core,
    blocks,
    effects,
    scales,
    residual: scales[scales.length - 1],
    shifts: design.shifts.map((shift) => createShiftState(arena, shift)),
    out: arena.lanes(1),
  };
}
