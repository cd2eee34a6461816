import { LANES, type Lanes } from '../lanes.js';
import type { OfferKernels, ProductKernels, Products } from '../row-kernels.js';
import type { Singles } from '../singles.js';
import { softplusRow } from './likelihoods.js';

/** Calls `visit` for each row that is no padding, with its o and the places of its level and its pattern. */
function eachProduct(
  { starts, codes, source, patterns, patternValues }: Products,
  visit: (row: number, others: number, level: number, pattern: number) => void,
): void {
  for (let level = 0; level < LANES * (starts.length - 1); level++) {
    for (let row = starts[level >> 1]; row < starts[(level >> 1) + 1]; row++) {
      const pattern = LANES * (patterns?.[row] ?? 0) + (level & 1);
      const others = source[LANES * (codes?.[row] ?? row) + (level & 1)] * (patterns ? patternValues[pattern] : 1);
      if (others > 0) visit(row, others, level, pattern);
    }
  }
}

export function exponentiate(source: Lanes, shift: Lanes | null, target: Lanes | Singles): number {
  let extent = 0;
  for (let i = 0; i < source.length; i++) {
    const value = source[i] + (shift?.[i & 1] ?? 0);
    extent = Math.max(extent, Math.abs(value));
    target[i] = Math.exp(value);
  }
  return extent;
}

export const productKernels: ProductKernels & OfferKernels = {
  exponentiate,

  multiplyRows(lookups, target) {
    for (let i = 0; i < LANES * lookups[0].codes.length; i++) {
      target[i] = 1;
      for (const { codes, source } of lookups) target[i] *= source.at(LANES * codes[i >> 1] + (i & 1)) ?? 0;
    }
  },

  poissonProducts(multipliers, totals, { effects, events }, { logLikelihood, gradient, curvature }) {
    for (let i = 0; i < totals.length; i++) {
      const mean = multipliers[i] * totals[i];
      logLikelihood[i] = events[i] * effects[i] - mean;
      gradient[i] = events[i] - mean;
      if (curvature) curvature[i] = mean;
    }
  },

  sumProducts(products, totals, patternSlopes) {
    totals.fill(0);
    eachProduct(products, (row, others, level, pattern) => {
      const value = others * (products.weights?.[row] ?? 1);
      totals[level] += value;
      if (patternSlopes) patternSlopes[pattern] -= value * products.multipliers[level];
    });
  },

  logisticProducts(products, { effects, events }, dispersion, { logLikelihood, gradient, curvature, patternSlopes }) {
    logLikelihood.set(events.map((count, i) => count * effects[i]));
    gradient.set(events);
    curvature?.fill(0);
    eachProduct(products, (row, others, level, pattern) => {
      const weight =
        (products.weights?.[row] ?? 1) * (dispersion ? dispersion.counts[row] + dispersion.shape[level & 1] : 1);
      const [logDensity, slope, bend] = softplusRow(weight, Math.log(others * products.multipliers[level]));
      logLikelihood[level] += logDensity;
      gradient[level] += slope;
      if (curvature) curvature[level] += bend;
      if (patternSlopes) patternSlopes[pattern] += slope;
    });
  },

  fillFrom(scalar, target) {
    for (let i = 0; i < target.length; i++) target[i] = scalar?.[i & 1] ?? 0;
  },

  choose(margins, source, target) {
    for (let i = 0; i < source.length; i++) if (margins[i % margins.length] > 0) target[i] = source[i];
  },

  sumLogs(source, out) {
    out.fill(0);
    for (let i = 0; i < source.length; i++) out[i & 1] += Math.log(source[i]);
  },
};
