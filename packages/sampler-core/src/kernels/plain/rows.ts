import type { TileKernels } from '../row-kernels.js';
import { ROWS } from './likelihoods.js';

export const tileKernels: TileKernels = {
  addTerm({ column, codes, values }, first, coefficients, base, target) {
    for (let i = 0; i < base.length; i++) {
      const row = first + (i >> 1);
      target[i] =
        base[i] + (values ? values[row] : 1) * coefficients[2 * (column + (codes ? codes[row] : 0)) + (i & 1)];
    }
  },

  sumTerm({ column, codes, values }, first, source, sums) {
    for (let i = 0; i < source.length; i++) {
      const row = first + (i >> 1);
      sums[2 * (column + (codes ? codes[row] : 0)) + (i & 1)] += (values ? values[row] : 1) * source[i];
    }
  },

  addByLevel({ starts }, { first, firstLevel }, values, effects, target) {
    for (let i = 0, level = firstLevel; i < target.length; i++) {
      const row = first + (i >> 1);
      while (row >= starts[level + 1]) level++;
      target[i] += (values ? values[row] : 1) * effects[2 * level + (i & 1)];
    }
  },

  sumByLevel({ starts, counts }, { first, firstLevel }, left, right, source, sums) {
    for (let i = 0, level = firstLevel; i < source.length; i++) {
      const row = first + (i >> 1);
      while (row >= starts[level + 1]) level++;
      if (row < starts[level] + counts[level])
        sums[2 * level + (i & 1)] += source[i] * (left?.[row] ?? 1) * (right?.[row] ?? 1);
    }
  },

  weigh(weights, first, target) {
    for (let i = 0; i < target.length; i++) target[i] *= weights[first + (i >> 1)];
  },

  likelihood({ name, response, sizes }, first, parameters, predictor, logDensities, derivatives) {
    for (let i = 0; i < predictor.length; i++) {
      const row = first + (i >> 1);
      const values = ROWS[name](
        response?.[row] ?? 0,
        sizes?.[row] ?? 1,
        predictor[i],
        (index) => parameters[2 * index + (i & 1)],
      );
      logDensities[i] = values[0];
      if (!derivatives) continue;
      derivatives.slopes[i] = values[1];
      derivatives.curvatures[i] = values[2];
      if (values.length > 3) derivatives.upperSlopes[i] = values[3];
    }
  },
};
