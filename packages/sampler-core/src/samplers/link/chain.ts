// What an update works on.
import { LANES, type Kernels, type Lanes } from '../../kernels/kernels.js';
import type { RowTerm } from '../../kernels/row-kernels.js';
import type { Random } from '../../random/random.js';
import type { Design } from './design/design.js';
import type { PatternValues } from './rows/pattern-values.js';
import type { LevelPoint, State } from './state.js';

export interface Chain {
  design: Design;
  state: State;
  kernels: Kernels;
  random: Random;
  patterns: PatternValues;
  /** A latent term's part of η, by row in the order of each factor. */
  offsets?: Lanes[];
}

/** Sums a vector into a scalar. */
const ALL: RowTerm = { column: 0, codes: null, values: null };

/** total += factor · Σ vector */
export function addSum({ kernels, state: { out } }: Chain, factor: number, vector: Lanes, total: Lanes): void {
  out[0] = out[1] = 0;
  kernels.sumTerm(ALL, 0, vector, out);
  for (let lane = 0; lane < LANES; lane++) total[lane] += factor * out[lane];
}

/** total += factor · Σ_r left[r] · right[r] */
export function addDots(
  { kernels, state: { out } }: Chain,
  factor: number,
  left: readonly Lanes[],
  right: readonly Lanes[],
  total: Lanes,
): void {
  for (let r = 0; r < left.length; r++) {
    kernels.dot(left[r], right[r], out);
    for (let lane = 0; lane < LANES; lane++) total[lane] += factor * out[lane];
  }
}

export function copyVectors({ kernels }: Chain, source: readonly Lanes[], target: readonly Lanes[]): void {
  for (let r = 0; r < source.length; r++) kernels.copy(source[r], target[r]);
}

/** Takes the offer wherever the margin is above 0, which is by level or by lane. */
export function takeOffer({ kernels }: Chain, margins: Lanes, offered: LevelPoint, current: LevelPoint): void {
  kernels.choose(margins, offered.logLikelihood, current.logLikelihood);
  for (let r = 0; r < offered.effects.length; r++) {
    kernels.choose(margins, offered.effects[r], current.effects[r]);
    kernels.choose(margins, offered.gradient[r], current.gradient[r]);
  }
}
