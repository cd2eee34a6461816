// Everything that a pair of chains changes. It lives in the arena, so any thread can take the next sweep.
// A quantity with a value for each level and coefficient is a list of vectors over the levels, and so is a packed matrix.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Lanes } from '../../kernels/kernels.js';
import type { Derivatives } from '../../kernels/row-kernels.js';
import type { Singles } from '../../kernels/singles.js';
import { triangle } from '../../math/packed.js';
import { sum } from '../../math/vectors.js';
import { createCovariance, type Covariance } from '../shared/covariance.js';
import { createShiftState, type ShiftState } from '../shared/shifts.js';
import { TILE_ROWS } from './design/block.js';
import type { Design, FactorDesign } from './design/design.js';
import { createCurveState, createFamilyState, createGammaState } from './family-state.js';
import type { CurveState, FamilyState, GammaState } from './family-state.js';
import { createLangevin, MANNERS, type Langevin } from './langevin.js';

/** Effects that the levels have or are offered, with the log likelihood of each level's rows and its gradient g there. */
export interface LevelPoint {
  effects: Lanes[];
  logLikelihood: Lanes;
  gradient: Lanes[];
  /** The Cholesky factor L of the surrogate's H̃ + Q, with its diagonal inverted. */
  factor: Lanes[];
}

/** The fixed columns X under one set of weights w on the rows: XᵀWX, ZᵀWX on the factor's pattern, and ZᵀWZ. */
export interface CoreState {
  gram: Lanes;
  cross: Lanes[];
  curvature: Lanes[];
  /** L⁻¹ZᵀWX, and room for one more vector on the pattern. */
  whitenedCross: Lanes[];
  entries: Lanes;
  step: Lanes;
}

/** How a factor's covariance is moved. Warm-up chooses. */
export const SCALE_METHOD = { slice: 0, newton: 1, centred: 2 } as const;

export interface FactorState {
  covariance: Covariance;
  current: LevelPoint;
  offered: LevelPoint;
  /** Minus the Hessian of each level's log likelihood, from the latest pass that was asked for it. */
  curvature: Lanes[];
  /** A Gaussian stand-in for each level's likelihood, hᵀa − ½ aᵀH̃a. It only shapes proposals. Only a plain factor has a skew. */
  surrogate: { curvature: Lanes[]; pull: Lanes[]; skew: Lanes };
  /** Sums over the open window of warm-up. */
  window: { curvature: Lanes[]; gradient: Lanes[]; effects: Lanes[] };
  /** Room for the updates. */
  noise: Lanes[];
  drift: Lanes[];
  score: Lanes;
  /** exp of the effects, and for counts the sum of all else in each level's rows. */
  multipliers: Lanes;
  exposure: Lanes;
  core: CoreState | null;
  gamma: GammaState | null;
  /** Where the levels are in their cycle of steps. */
  levelMoves: Int32Array;
  scaleMethod: Int32Array;
  /** With room for the kernels of the curve. */
  scaleMove: { langevin: Langevin; step: Lanes; power: Lanes; ends: Lanes; sums: Lanes; logJacobian: Lanes };
  /** For each σ, where warm-up last measured how the intercept follows it, and running means of what it found. */
  coupling: { anchor: Lanes; mixed: Lanes; intercept: Lanes }[];
}

/** The weighted mean of the thresholds stays 0: the intercept carries their location. */
export interface Thresholds {
  logGaps: Lanes;
  values: Lanes;
  negated: Lanes;
  /** For each gap, the weight of the thresholds above it. */
  weightAbove: number[];
  /** Of the rows' log likelihood, from the latest pass that was asked for it. */
  slopes: Lanes;
  langevin: Langevin;
  step: Lanes;
}

export interface TileRoom extends Derivatives {
  predictor: Lanes;
  logDensities: Lanes;
}

/** For one part of a pass over tiles, with its share of the slopes. */
export interface PartRoom {
  tile: TileRoom;
  patternSlopes: Lanes | null;
  thresholdSlopes: Lanes;
}

/** For the pass in single precision. No sweep needs what an earlier one left here. */
export interface SingleRoom {
  /** exp of each factor's effects, and of the patterns. */
  multipliers: Singles[];
  patterns: Singles;
  /** By row: the product of all factors but the one in hand, and that times its pattern's value. */
  otherFactors: Singles;
  withPatterns: Singles;
}

export interface State {
  /** γ has one more element, which stays 0. */
  fixed: { values: Lanes; before: Lanes; gradient: Lanes; langevin: Langevin };
  factors: FactorState[];
  shifts: ShiftState[];
  family: FamilyState;
  curves: CurveState | null;
  thresholds: Thresholds | null;
  /** What the likelihood kernel takes. */
  parameters: Lanes;
  stretch: { isOn: Int32Array; width: Lanes };
  /** By pattern: its part of η or the exp of that, and the slope of its rows' log likelihood. */
  patterns: { values: Lanes; slopes: Lanes };
  /** By row, with more than two factors: the product of all but the one in hand. */
  otherFactors: Lanes;
  singles: SingleRoom | null;
  parts: PartRoom[];
  /** Scalars: the part of η that all rows share, 1, and room for results. */
  common: Lanes;
  one: Lanes;
  out: Lanes;
  drift: Lanes;
  spread: Lanes;
}

/** In e-folds. Far wider trials would leave the range in which the rows' terms can be multiplied. */
const FIRST_SLICE_WIDTH = 3;

function createFactorState(arena: Arena, design: Design, factor: FactorDesign): FactorState {
  const { levels, covariates, core } = factor;
  const vectors = (count = covariates.length, length = levels): Lanes[] =>
    Array.from({ length: count }, () => arena.lanes(length));
  const matrix = (): Lanes[] => vectors(triangle(covariates.length));
  const point = (): LevelPoint => ({
    effects: vectors(),
    logLikelihood: arena.lanes(levels),
    gradient: vectors(),
    factor: matrix(),
  });
  const covariance = createCovariance(arena, factor);
  for (const { sliceWidth } of covariance.scales) sliceWidth.fill(FIRST_SLICE_WIDTH);
  return {
    covariance,
    current: point(),
    offered: point(),
    curvature: matrix(),
    surrogate: { curvature: matrix(), pull: vectors(), skew: arena.lanes(factor.isPlain ? levels : 0) },
    window: { curvature: matrix(), gradient: vectors(), effects: vectors() },
    noise: vectors(),
    drift: vectors(),
    score: arena.lanes(levels),
    multipliers: arena.lanes(design.isMultiplicative ? levels : 0),
    exposure: arena.lanes(design.isMultiplicative && design.kernel === 'poisson' ? levels : 0),
    gamma: design.kernel === 'gamma' && factor.isPlain ? createGammaState(arena, factor) : null,
    core: core && {
      gram: arena.lanes(triangle(design.fixed.width)),
      cross: vectors(covariates.length, core.columns.length),
      curvature: matrix(),
      whitenedCross: vectors(covariates.length, core.columns.length),
      entries: arena.lanes(core.columns.length),
      step: arena.broadcast([1]),
    },
    levelMoves: arena.integers(1),
    scaleMethod: arena.integers(1, SCALE_METHOD.slice),
    scaleMove: {
      langevin: createLangevin(arena, 2, MANNERS.nearlyGaussian),
      step: arena.broadcast([1]),
      power: arena.broadcast([1]),
      ends: arena.lanes(3),
      sums: arena.lanes(3),
      logJacobian: arena.lanes(1),
    },
    coupling: covariates.map(() => ({ anchor: arena.lanes(1), mixed: arena.lanes(1), intercept: arena.lanes(1) })),
  };
}

function createThresholds(arena: Arena, counts: readonly number[]): Thresholds {
  const gaps = counts.length - 2;
  const weights = counts.slice(1).map((count, index) => count + counts[index] + 1);
  return {
    logGaps: arena.lanes(gaps),
    values: arena.lanes(gaps + 1),
    negated: arena.lanes(gaps + 1),
    weightAbove: weights.slice(1).map((_, gap) => sum(weights.slice(gap + 1)) / sum(weights)),
    slopes: arena.lanes(gaps + 1),
    langevin: createLangevin(arena, gaps),
    step: arena.broadcast([1]),
  };
}

function createPartRoom(arena: Arena, { parts, patterns, cells, thresholds }: Design): PartRoom {
  const tile = (): Lanes => arena.lanes(TILE_ROWS);
  return {
    patternSlopes: parts > 1 && parts * patterns.count <= cells / 2 ? arena.lanes(patterns.count) : null,
    thresholdSlopes: arena.lanes(thresholds),
    tile: { predictor: tile(), logDensities: tile(), slopes: tile(), curvatures: tile(), upperSlopes: tile() },
  };
}

function createSingleRoom(arena: Arena, { factors, patterns }: Design, rows: number): SingleRoom {
  return {
    multipliers: factors.map(({ levels }) => arena.singles(levels)),
    patterns: arena.singles(patterns.count),
    otherFactors: arena.uninitialisedFloats(factors.length > 1 ? LANES * rows : 0),
    withPatterns: arena.uninitialisedFloats(factors[0].patterns ? LANES * rows : 0),
  };
}

export function createState(arena: Arena, design: Design): State {
  const {
    fixed: { width },
    factors,
    patterns,
    thresholds,
    family,
  } = design;
  const longest = Math.max(...factors.map(({ rows, levels }) => rows.starts[levels]));
  const parameters = Math.max(4, 2 * (thresholds + 1));
  const scalar = (): Lanes => arena.lanes(1);
  return {
    fixed: {
      values: arena.lanes(width + 1),
      before: arena.lanes(width + 1),
      gradient: arena.lanes(width + 1),
      langevin: createLangevin(arena, width),
    },
    factors: factors.map((factor) => createFactorState(arena, design, factor)),
    shifts: design.shifts.map(({ shift }) => createShiftState(arena, shift)),
    family: createFamilyState(arena, family.length),
    curves: design.curves && createCurveState(arena, design.curves, parameters),
    thresholds: thresholds ? createThresholds(arena, design.histogram.counts) : null,
    parameters: arena.lanes(parameters),
    stretch: { isOn: arena.integers(1), width: arena.broadcast([1]) },
    patterns: { values: arena.lanes(patterns.count), slopes: arena.lanes(patterns.count) },
    otherFactors: arena.lanes(design.isMultiplicative && factors.length > 2 ? longest : 0),
    singles: factors.some(({ takesSingles }) => takesSingles) ? createSingleRoom(arena, design, longest) : null,
    parts: Array.from({ length: design.parts }, () => createPartRoom(arena, design)),
    common: scalar(),
    one: arena.broadcast([1]),
    out: scalar(),
    drift: scalar(),
    spread: scalar(),
  };
}
