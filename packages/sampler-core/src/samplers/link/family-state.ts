// The parts of a pair's state that only some families have.
import type { Arena } from '../../kernels/arena.js';
import { CURVE_LENGTH, KNOTS } from '../../kernels/curves.js';
import { LANES, type Lanes } from '../../kernels/kernels.js';
import type { Derivatives } from '../../kernels/row-kernels.js';
import type { Block } from './design/block.js';
import type { Curves } from './design/curves.js';
import { createLangevin, type Langevin } from './langevin.js';

/** How one of the family's own parameters is moved. */
export interface FamilyMove {
  /** Over the intercept and all of them. */
  direction: Lanes;
  sliceWidth: Lanes;
  /** Whether a Langevin step stands in for the slice. Its matrix is the precision along the direction. */
  isStepped: Int32Array;
  langevin: Langevin;
  step: Lanes;
}

export interface FamilyState {
  /** The logarithm of each parameter, or the log odds of a chance. */
  free: Lanes;
  moves: FamilyMove[];
}

/** In e-folds. */
const FIRST_SLICE_WIDTH = 3;

export function createFamilyState(arena: Arena, parameters: number): FamilyState {
  return {
    free: arena.lanes(parameters),
    moves: Array.from({ length: parameters }, (_, index) => ({
      direction: arena.lanes(parameters + 1).fill(1, LANES * (index + 1), LANES * (index + 2)),
      sliceWidth: arena.broadcast([FIRST_SLICE_WIDTH]),
      isStepped: arena.integers(1),
      langevin: createLangevin(arena, 1),
      step: arena.broadcast([1]),
    })),
  };
}

export interface CurveState {
  pieces: Float64Array;
  /** The parameters that the pieces were fitted under. */
  parameters: Lanes;
  atKnots: Derivatives & { values: Lanes };
}

export function createCurveState(arena: Arena, { count }: Curves, parameters: number): CurveState {
  const [values, slopes, curvatures, upperSlopes] = Array.from({ length: 4 }, () => arena.lanes(KNOTS));
  return {
    pieces: arena.doubles(count * CURVE_LENGTH),
    parameters: arena.lanes(parameters).fill(NaN),
    atKnots: { values, slopes, curvatures, upperSlopes },
  };
}

/** By level, in the terms of rows/gamma-levels.ts. */
export interface GammaState extends Derivatives {
  /** W, the level's η at which m is 0, and K. */
  weights: Lanes;
  centres: Lanes;
  constants: Lanes;
  /** Each level as a row whose log y is 0. */
  response: Float64Array;
  predictor: Lanes;
}

export function createGammaState(arena: Arena, { levels, rows, weights }: Block): GammaState {
  const totals = new Float64Array(rows.counts);
  for (let level = 0; weights && level < levels; level++) {
    totals[level] = 0;
    for (let row = rows.starts[level]; row < rows.starts[level + 1]; row++) totals[level] += weights[row];
  }
  const [centres, constants, predictor, slopes, curvatures] = Array.from({ length: 5 }, () => arena.lanes(levels));
  return {
    ...{ centres, constants, predictor, slopes, curvatures, upperSlopes: slopes },
    weights: arena.broadcast(totals),
    response: arena.doubles(levels),
  };
}
