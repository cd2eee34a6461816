// Starts each chain's vectors where a chain of an earlier fit ended, so that chains which disagreed then still do.
import type { Arena } from '../kernels/arena.js';
import { LANES, type Lanes } from '../kernels/kernels.js';
import { POPULATION_ROWS, type LatentEncoding } from '../model/covariates/latent-encoding.js';
import type { Model } from '../model/model.js';
import type { Sampler } from '../samplers/sampler.js';

export interface EarlierLatent extends LatentEncoding {
  /** The last kept draw of each chain: by row, chain and dimension. */
  ends: Float32Array;
}

/** For one pair of chains, in the sampler's terms. A value is NaN where the earlier fit has none to give. */
export interface WarmVectors {
  scales: Lanes;
  vectors: Lanes[];
}

/** Levels are matched by label. Null unless both fits have a term on the same factors. */
export function matchEarlierVectors(
  arena: Arena,
  { latent, factors }: Model,
  positionOfLevel: readonly Int32Array[],
  earlier: { terms: readonly { name: string; labels: readonly string[] }[]; latent?: EarlierLatent },
  pair: number,
): WarmVectors | null {
  if (!latent || !earlier.latent) return null;
  const { ends, rank, unit } = earlier.latent;
  const before = earlier.latent.factors.map((factor) => earlier.terms[factor]);
  const sides = latent.factors.map((factor) => before.findIndex(({ name }) => name === factors[factor].name));
  if (sides.includes(-1)) return null;

  const levels = before[0].labels.length + before[1].labels.length;
  const chains = ends.length / (rank * (levels + POPULATION_ROWS));
  const valueOf = (row: number, i: number): number =>
    i >> 1 < rank ? ends[(row * chains + ((LANES * pair + (i & 1)) % chains)) * rank + (i >> 1)] : NaN;
  const scales = arena.lanes(latent.rank);
  for (let i = 0; i < scales.length; i++) scales[i] = (valueOf(levels, i) ** 2 * unit) / latent.unit || NaN;
  const vectors = latent.factors.map((factor, side) => {
    const first = sides[side] * before[0].labels.length;
    const rowOf = new Map(before[sides[side]].labels.map((label, level) => [label, first + level]));
    const own = arena.lanes(factors[factor].labels.length * latent.rank).fill(NaN);
    factors[factor].labels.forEach((label, level) => {
      const [row, to] = [rowOf.get(label), positionOfLevel[factor][level] * scales.length];
      for (let i = 0; row !== undefined && i < scales.length; i++) own[to + i] = valueOf(row, i) / valueOf(levels, i);
    });
    return own;
  });
  return { scales, vectors };
}

export function placeVectors({ latent }: Sampler, warm: WarmVectors | null): void {
  if (!latent || !warm) return;
  const targets = [latent.scales, ...latent.vectors];
  [warm.scales, ...warm.vectors].forEach((values, index) => {
    for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) targets[index][i] = values[i];
  });
}
