// A curve stands in for a costly function of η, such as a log density. Around each knot it is the quintic that has the
// function's value and slope there and at both neighbours.
import { LANES, type Lanes } from './lanes.js';
import type { LevelRows, Lookup } from './row-kernels.js';

export const KNOTS = 512;
export const KNOTS_PER_UNIT = 16;
/** A curve holds, for each knot and then each lane, the coefficients of the powers of the distance from it, in knots. */
export const COEFFICIENTS = 6;
export const CURVE_LENGTH = KNOTS * LANES * COEFFICIENTS;

/**
 * A piece is left out if its error could pass this times (10 + |value|). Its error two knots away is measured, and is 256
 * times the greatest within its own stretch. Most are a hundred times closer.
 */
export const CURVE_TOLERANCE = 1e-10;

export function knotAt(knot: number): number {
  return (knot - KNOTS / 2) / KNOTS_PER_UNIT;
}

/** Row i has the curve codes[i], or in a blend values[i] times that plus the same of a second term. */
export interface CurveRows {
  codes: Int32Array;
  blend: { values: Float64Array; secondCodes: Int32Array; secondValues: Float64Array } | null;
}

/** The levels of a factor with an intercept alone: η = shift + its effect + one or two lookups. */
export interface PlainLevels {
  rows: LevelRows;
  shift: Lanes;
  effects: Lanes;
  lookups: readonly Lookup[];
}

/** By level, the sums of what a row's kernel gives. `curvature` needs `gradient`. */
export interface LevelSums {
  logLikelihood: Lanes;
  gradient: Lanes | null;
  curvature: Lanes | null;
}

export interface CurveKernels {
  /** From the function's values and slopes at the knots. A piece that is left out, as the outer ones are, starts with NaN. */
  fitCurve(values: Lanes, slopes: Lanes, curve: Float64Array): void;
  /**
   * For a tile of rows from `first`. `curvatures` needs `slopes`, and gets minus the second derivative, or 0 if that is
   * less. False, with nothing of use written, if any row falls where there is no piece.
   */
  readCurves(
    curves: Float64Array,
    rows: CurveRows,
    first: number,
    predictor: Lanes,
    values: Lanes,
    slopes: Lanes | null,
    curvatures: Lanes | null,
  ): boolean;
  /** Adds up η, reads the curves and sums them in one pass. False as for `readCurves`. */
  sumCurves(
    levels: PlainLevels,
    sums: LevelSums,
    weights: Float64Array | null,
    curves: Float64Array,
    rows: CurveRows,
  ): boolean;
  /** The same for the `student` kernel, whose rows multiply and need no curve. */
  sumStudent(levels: PlainLevels, sums: LevelSums, response: Float64Array, parameters: Lanes): void;
}
