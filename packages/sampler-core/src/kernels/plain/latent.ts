import { triangle } from '../../math/packed.js';
import { dot } from '../../math/vectors.js';
import { LANES } from '../lanes.js';
import type { LatentKernels } from '../latent.js';
import { sideKernels, vectorOf } from './latent-levels.js';

export const latentKernels: LatentKernels = {
  ...sideKernels,

  sumResiduals({ rank, starts, codes, weights, responses }, { first, end }, { constant, vectors, partners }, sums) {
    sums.byLevel.fill(0, LANES * first, LANES * end);
    for (let level = first; level < end; level++) {
      for (let i = LANES * starts[level]; i < LANES * starts[level + 1]; i++) {
        const [partner, lane] = [codes[i >> 1], i & 1];
        const term = dot(vectorOf(vectors, rank, level, lane), vectorOf(partners, rank, partner, lane));
        const residual = responses[i] - constant[lane] - term;
        const weighted = (weights?.[i] ?? 1) * residual;
        if (sums.byRow) sums.byRow[i] = weighted;
        sums.byLevel[LANES * level + lane] += weighted;
        sums.byPartner[LANES * partner + lane] += weighted;
        sums.squares[lane] += weighted * residual;
      }
    }
  },

  rescale(factors, origin, source, target) {
    source.forEach(
      (value, i) => (target[i] = factors[i % factors.length] * (value - (origin?.[i % factors.length] ?? 0))),
    );
  },

  gram({ rank, codes, vectors }, { first, count }, weights, responses, { system }) {
    system.fill(0);
    for (let i = LANES * first; i < LANES * (first + count); i++) {
      const z = [1, ...vectorOf(vectors, rank, codes[i >> 1], i & 1), responses ? responses[i] : 0];
      for (let r = 0; r < z.length; r++)
        for (let c = 0; c <= r; c++) system[LANES * (triangle(r) + c) + (i & 1)] += (weights?.[i] ?? 1) * z[r] * z[c];
    }
  },

  dots(left, { rank, codes, vectors }, { first, count }, constant, base, target) {
    for (let i = 0; i < LANES * count; i++) {
      const [row, lane] = [first + (i >> 1), i & 1];
      const own = vectorOf(left.vectors, rank, left.codes?.[row] ?? 0, lane);
      target[i] = vectorOf(vectors, rank, codes[row], lane).reduce(
        (total, value, k) => total + value * own[k],
        constant[lane] + (base?.[LANES * row + lane] ?? 0),
      );
    }
  },

  sumSlopes({ rank, codes, vectors }, { first, count }, { weights, events }, evaluated, gradient, out) {
    gradient.fill(0, 0, LANES * (rank + 1));
    out.fill(0);
    for (let i = 0; i < LANES * count; i++) {
      const [row, lane] = [first + (i >> 1), i & 1];
      const [weight, event] = [weights?.[row] ?? 1, events?.[row] ?? 0];
      out[lane] += event * evaluated.predictor[i] + weight * evaluated.logDensities[i];
      [1, ...vectorOf(vectors, rank, codes[row], lane)].forEach((value, k) => {
        gradient[LANES * k + lane] += (event + weight * evaluated.slopes[i]) * value;
      });
    }
  },

  affine(rank, matrix, source, target) {
    for (let i = 0; i < source.length / rank; i++) {
      const z = [1, ...vectorOf(source, rank, i >> 1, i & 1)];
      for (let r = 0; r < rank; r++) {
        const row = vectorOf(matrix, rank + 1, r, i & 1);
        target[LANES * ((i >> 1) * rank + r) + (i & 1)] = z.reduce((total, value, k) => total + value * row[k], 0);
      }
    }
  },

  addScaledSystem(scales, system, total) {
    const size = scales.length / LANES;
    for (let r = 0; r <= size; r++) {
      for (let i = 0; i < LANES * Math.min(r + 1, size); i++) {
        const entry = LANES * triangle(r) + i;
        total[entry] += (r < size ? scales[LANES * r + (i & 1)] : 1) * scales[i] * system[entry];
      }
    }
  },
};
