// The joint draws of a latent term, which adds unit · (u · v) to a row whose two levels have the vectors u and v.
// Vectors rotate freely from one draw to the next, so only those of one draw may meet, and none has a useful mean.
import { POPULATION_ROWS, type LatentEncoding } from '../../model/covariates/latent-encoding.js';
import { sharedArray } from '../shared-arrays.js';
import { sketchOf, type Sketch } from './sketch.js';

/** One level's vector, by draw and then dimension. */
export type VectorDraws = Float32Array;

export interface LatentSide {
  factor: number;
  /** By level, then draw, then dimension. */
  vectors: Float32Array;
  /** In the population: of each coordinate with the level's intercept. All 0 for a factor with slopes. */
  correlations: VectorDraws;
  /** The lower triangle of Σ v vᵀ over the levels: by draw, row and column. */
  moments: Float64Array;
  /** Null where the levels are few enough to be scored in full. */
  sketch: Sketch | null;
}

export interface LatentDraws {
  rank: number;
  unit: number;
  /** In the population of either side, the coordinates are independent normals with mean 0 and these deviations. */
  spreads: VectorDraws;
  sides: LatentSide[];
}

function secondMoments(vectors: Float32Array, draws: number, rank: number): Float64Array {
  const moments = sharedArray(Float64Array, draws * rank * rank);
  for (let first = 0; first < vectors.length;) {
    for (let row = 0; row < moments.length; first += rank) {
      for (let r = 0; r < rank; r++, row += rank)
        for (let c = 0; c <= r; c++) moments[row + c] += vectors[first + r] * vectors[first + c];
    }
  }
  return moments;
}

/** `stored` has a row for each level of both sides and then the population's, each by kept draw and dimension. */
export function latentDraws(
  encoding: LatentEncoding | undefined,
  stored: Float32Array | undefined,
  levels: readonly number[],
  chosen: readonly number[],
): LatentDraws | null {
  if (!encoding) return null;
  if (!stored) throw new Error('The fit has a latent term, and its vectors were not loaded');
  const { factors, rank, unit } = encoding;
  const storedWidth = stored.length / (levels[factors[0]] + levels[factors[1]] + POPULATION_ROWS);
  let row = 0;
  const take = (rows: number): Float32Array => {
    const taken = sharedArray(Float32Array, rows * chosen.length * rank);
    for (let to = 0; to < taken.length; row++) {
      for (const draw of chosen)
        for (let k = 0; k < rank; k++) taken[to++] = stored[row * storedWidth + draw * rank + k];
    }
    return taken;
  };
  const vectors = factors.map((factor) => take(levels[factor]));
  return {
    rank,
    unit,
    spreads: take(1),
    sides: factors.map((factor, side) => ({
      factor,
      vectors: vectors[side],
      correlations: take(1),
      moments: secondMoments(vectors[side], chosen.length, rank),
      sketch: sketchOf(vectors[side], levels[factor], rank),
    })),
  };
}

/** 0 or 1, or −1 if there is no term or the factor is not in it. */
export function sideOf(latent: LatentDraws | null, factor: number): number {
  return latent ? latent.sides.findIndex((side) => side.factor === factor) : -1;
}

export function seenVector({ sides, spreads: { length } }: LatentDraws, side: number, level: number): VectorDraws {
  return sides[side].vectors.subarray(level * length, (level + 1) * length);
}

/** Adds `weight` times the term of two vectors to `target`, and returns the mean of what it added. */
export function addProduct(
  { rank, unit }: LatentDraws,
  left: VectorDraws,
  right: VectorDraws,
  target: Float64Array,
  weight = 1,
): number {
  let total = 0;
  for (let draw = 0, i = 0; draw < target.length; draw++) {
    let product = 0;
    for (const end = i + rank; i < end; i++) product += left[i] * right[i];
    target[draw] += weight * unit * product;
    total += product;
  }
  return (weight * unit * total) / target.length;
}
