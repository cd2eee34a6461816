// Everything that a pair of chains changes. It lives in the arena, so any thread can take the next sweep.
// A quantity with a value for each level and coefficient is a list of vectors over the levels, and so is a packed matrix.
import type { Arena } from '../../kernels/arena.js';
import type { Kernels, Lanes } from '../../kernels/kernels.js';
import { triangle } from '../../math/packed.js';
import type { Random } from '../../random/random.js';
import { createCovariance, type Covariance } from '../shared/covariance.js';
import { createScale, type Scale } from '../shared/scale.js';
import { createShiftState, type ShiftState } from '../shared/shifts.js';
import type { Design, FactorDesign } from './design.js';
import { createLangevin, type Langevin } from './langevin.js';
import { createThresholds, type Thresholds } from './threshold-state.js';
import { createRowState, type RowState, type Tile } from './tiles.js';

/** Over the rows of each level: the log likelihood, its gradient g in the level's effects, and minus its Hessian, H. */
export interface LevelSums {
  logLikelihood: Lanes;
  gradient: Lanes[];
  curvature: Lanes[];
}

/** A point that a level's effects are at or are offered, and the Newton proposal from there. */
export interface LevelPoint extends LevelSums {
  effects: Lanes[];
  /** The Cholesky factor of H + Q, with its diagonal inverted. */
  factor: Lanes[];
  drift: Lanes[];
  score: Lanes;
}

/** What an accepted offer hands to the current point. */
export function acceptedVectors({ logLikelihood, gradient, curvature, effects }: LevelPoint): Lanes[] {
  return [logLikelihood, ...gradient, ...curvature, ...effects];
}

export interface FactorState {
  covariance: Covariance;
  current: LevelPoint;
  offered: LevelPoint;
  /** A change of the effects, and room for two more such vectors. */
  change: Lanes[];
  noise: Lanes[];
  pull: Lanes[];
  /** Under the surrogate's weights: H̃ = Σ w̃ z zᵀ, G̃ = Σ w̃ z xᵀ on the design's pattern, and Σ w̃ z. */
  surrogate: { curvature: Lanes[]; cross: Lanes[]; interceptCross: Lanes[] };
  /** L⁻¹G̃, and room for one more vector on the pattern. */
  whitenedCross: Lanes[];
  entries: Lanes;
  /** The step size of the fixed effects' move beside this factor. */
  fixedStep: Lanes;
  /** For each scale, running means of the log density's second derivatives in (intercept, σ) and in the intercept. */
  coupling: { mixed: Lanes; intercept: Lanes }[];
}

export interface State {
  rows: RowState;
  fixed: { values: Lanes; gradient: Lanes; gram: Lanes; langevin: Langevin };
  factors: FactorState[];
  shifts: ShiftState[];
  /** What the likelihood kernel takes. */
  parameters: Lanes;
  /** Sigma or the shape. */
  extra: Scale | null;
  thresholds: Thresholds | null;
  /** Scalars: where kernels leave a result, a running total, and a move of the intercept. */
  out: Lanes;
  total: Lanes;
  interceptChange: Lanes;
}

/** What an update works on. */
export interface Chain {
  design: Design;
  state: State;
  tiles: Tile[];
  kernels: Kernels;
  random: Random;
}

function createFactorState(arena: Arena, design: FactorDesign): FactorState {
  const { levels, terms, pattern } = design;
  const vectors = (count = terms.length, length = levels): Lanes[] =>
    Array.from({ length: count }, () => arena.lanes(length));
  const matrix = (): Lanes[] => vectors(triangle(terms.length));
  const point = (): LevelPoint => ({
    logLikelihood: arena.lanes(levels),
    gradient: vectors(),
    curvature: matrix(),
    effects: vectors(),
    factor: matrix(),
    drift: vectors(),
    score: arena.lanes(levels),
  });
  const onPattern = (): Lanes[] => vectors(terms.length, pattern.columns.length);
  return {
    covariance: createCovariance(arena, design),
    current: point(),
    offered: point(),
    change: vectors(),
    noise: vectors(),
    pull: vectors(),
    surrogate: { curvature: matrix(), cross: onPattern(), interceptCross: vectors() },
    whitenedCross: onPattern(),
    entries: arena.lanes(pattern.columns.length),
    fixedStep: arena.broadcast([1]),
    coupling: terms.map(() => ({ mixed: arena.lanes(1), intercept: arena.lanes(1) })),
  };
}

export function createState(arena: Arena, design: Design): State {
  const { width } = design.fixed;
  const categories = design.categories ? design.histogram.counts.length : 0;
  return {
    rows: createRowState(arena, design.rows),
    fixed: {
      values: arena.lanes(width + 1),
      gradient: arena.lanes(width + 1),
      gram: arena.lanes(triangle(width)),
      langevin: createLangevin(arena, width),
    },
    factors: design.factors.map((factor) => createFactorState(arena, factor)),
    shifts: design.shifts.map(({ shift }) => createShiftState(arena, shift)),
    parameters: arena.lanes(Math.max(2, 4 * categories)),
    extra: design.extraPrior && createScale(arena, design.extraPrior),
    thresholds: categories ? createThresholds(arena, design.histogram.counts) : null,
    out: arena.lanes(1),
    total: arena.lanes(1),
    interceptChange: arena.lanes(1),
  };
}
