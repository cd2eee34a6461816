import { LANES } from '../lanes.js';
import type { SingleKernels } from '../singles.js';
import { exponentiate } from './products.js';

export const singleKernels: SingleKernels = {
  exponentiateSingles: exponentiate,

  multiplySingles(_starts, codes, source, base, target) {
    for (let i = 0; i < LANES * codes.length; i++)
      target[i] = (base?.[i] ?? 1) * (source.at(LANES * codes[i >> 1] + (i & 1)) ?? 0);
  },

  logisticSingles({ starts, others, multipliers, patterns }, effects, events, sums) {
    const { logLikelihood, gradient, curvature, patternSlopes } = sums;
    for (let level = 0; level < logLikelihood.length; level++) {
      let [total, slope, bend] = [events[level] * effects[level], events[level], 0];
      for (let row = starts[level >> 1]; row < starts[(level >> 1) + 1]; row++) {
        const odds = multipliers[level] * others[LANES * row + (level & 1)];
        const chance = odds / (1 + odds);
        total -= Math.log1p(odds);
        slope -= chance;
        bend += chance / (1 + odds);
        if (patternSlopes && patterns && odds > 0) patternSlopes[LANES * patterns[row] + (level & 1)] -= chance;
      }
      [logLikelihood[level], gradient[level]] = [total, slope];
      if (curvature) curvature[level] = bend;
    }
  },
};
