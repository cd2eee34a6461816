// A latent term's part in screening the levels of one of its sides, given the vector of the other.
import type { LatentDraws } from './draws.js';
import { addSketchedProducts } from './sketch.js';
import type { LevelVector } from './vectors.js';

/** By level: roughly the term's mean and variance, or with `draw`, its value in that draw. */
export function addLatentByLevel(
  latent: LatentDraws,
  side: number,
  partner: LevelVector,
  draw: number | null,
  { means, variances }: { means: Float64Array; variances: Float64Array | null },
): void {
  const { rank, unit } = latent;
  const { vectors, sketch } = latent.sides[side];
  if (draw === null) {
    if (sketch) addSketchedProducts(sketch, latent, partner.draws, partner.isNew ? null : means, variances);
    return;
  }
  const own = partner.draws.subarray(draw * rank, (draw + 1) * rank);
  for (let level = 0, first = draw * rank; level < means.length; level++, first += partner.draws.length) {
    let product = 0;
    for (let k = 0; k < rank; k++) product += own[k] * vectors[first + k];
    means[level] += unit * product;
  }
}
