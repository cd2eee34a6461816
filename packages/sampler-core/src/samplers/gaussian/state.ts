// Everything that a pair of chains changes. It lives in the arena, so any thread can take the next sweep.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Kernels, type Lanes, type Shrinkage } from '../../kernels/kernels.js';
import { triangle } from '../../math/packed.js';
import type { Random } from '../../random/random.js';
import { createCovariance, type Covariance } from '../shared/covariance.js';
import { createScale, type Scale } from '../shared/scale.js';
import { createShiftState, type ShiftState } from '../shared/shifts.js';
import type { InterceptBlock } from './design/block.js';
import { createCrossRoom } from './design/cross.js';
import type { Design } from './design/design.js';
import { createLeafState, type LeafState } from './leaf-state.js';
import { createJointScales, type JointScales } from './slopes/joint-scales.js';
import { createSlopeState, type SlopeState } from './slopes/state.js';

export interface TierState {
  scale: Scale;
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

export interface InterceptState extends LeafState {
  kind: 'intercepts';
  block: InterceptBlock;
  tiers: TierState[];
  /** For each nesting, the values of the upper tier's rows of G. */
  nestedCross: Lanes[];
  /** For each leaf, the share of its information that reaches an ancestor. */
  reach: Lanes;
}

export type BlockState = InterceptState | SlopeState;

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
  /** For each core factor; null for one with only intercepts. */
  joints: (JointScales | null)[];
  /** A system with the correlations' part of the priors added. Empty if no core factor has slopes. */
  correlated: Lanes;
}

export interface FactorState {
  /** The levels of each coefficient, wherever they are held. */
  effects: Lanes[];
  covariance: Covariance;
}

export interface State {
  core: CoreState;
  blocks: BlockState[];
  factors: FactorState[];
  /** One for each factor and coefficient, then the residual's. */
  scales: Scale[];
  residual: Scale;
  /** `deviations` has room for the levels of the fine and of the coarse factor, if they have slopes. */
  shifts: (ShiftState & { deviations: Lanes[] })[];
  /** For each block's products with G. */
  crossRooms: Lanes[];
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

function createInterceptState(
  arena: Arena,
  block: InterceptBlock,
  covariances: readonly Covariance[],
  coreWidth: number,
): InterceptState {
  const tiers = block.tiers.map(({ factor, levels, groupStarts }, depth): TierState => {
    const groups = groupStarts.length - 1;
    const effects = arena.lanes(levels);
    const weights = depth === 0 ? block.leafWeights : arena.lanes(levels);
    return {
      scale: covariances[factor].scales[0],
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
    ...createLeafState(arena, tiers[0].totals, tiers[0].cumulative, coreWidth),
    kind: 'intercepts',
    block,
    tiers,
    nestedCross: block.nestings.map(({ corePattern }) => arena.lanes(corePattern.columns.length)),
    reach: arena.lanes(block.nestings.length ? leaves : 0),
  };
}

/** In nanoseconds, roughly. It has a floor, since in a small fit a sweep takes less than the diagnostics of its draw. */
function sweepCost({ rows, blocks }: Design): number {
  return blocks.reduce(
    (total, { response }) => total + (30 * response.length) / LANES,
    300_000 + rows * (blocks.length - 1),
  );
}

function createCoreState(arena: Arena, design: Design, covariances: readonly Covariance[]): CoreState {
  const { width, factors } = design.core;
  const joints = factors.map(({ factor, width: own }) => {
    const costs = { evaluation: own ** 3 / 10, sweep: sweepCost(design) };
    return design.factors[factor].hasSlopes ? createJointScales(arena, covariances[factor], null, costs) : null;
  });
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
    joints,
    correlated: arena.lanes(joints.some(Boolean) ? triangle(width + 1) : 0),
  };
}

export function createState(arena: Arena, design: Design): State {
  const covariances = design.factors.map((factor) => createCovariance(arena, factor));
  const residual = createScale(arena, design.residualPrior, design.leastLogSigma);
  const core = createCoreState(arena, design, covariances);
  const coreWidth = design.core.width;
  const blocks = design.blocks.map((block, index) => {
    if (block.kind === 'intercepts') return createInterceptState(arena, block, covariances, coreWidth);
    const sigma = index === design.blocks.length - 1 ? residual : null;
    return createSlopeState(arena, block, covariances, { coreWidth, sweepCost: sweepCost(design), residual: sigma });
  });

  const effects: Lanes[][] = [];
  for (const { factor, start, levels } of design.core.factors) {
    effects[factor] = covariances[factor].scales.map((_, r) =>
      core.values.subarray(LANES * (start + r * levels), LANES * (start + (r + 1) * levels)),
    );
  }
  design.blocks.forEach(({ tiers }, index) =>
    tiers.forEach(({ factor }, depth) => (effects[factor] = [blocks[index].tiers[depth].effects].flat())),
  );
  const shifts = design.shifts.map((shift) => ({
    ...createShiftState(arena, shift),
    deviations: [shift.fine, shift.coarse].map(({ factor, componentOfLevel }) =>
      arena.lanes(design.factors[factor].hasSlopes ? componentOfLevel.length : 0),
    ),
  }));
  const factors = covariances.map((covariance, factor) => ({ effects: effects[factor], covariance }));
  const scales = [...covariances.flatMap((covariance) => covariance.scales), residual];
  const crossRooms = design.blocks.map(({ coreCross }) => createCrossRoom(arena, coreCross));
  return { core, blocks, factors, scales, residual, shifts, crossRooms, out: arena.lanes(1) };
}
