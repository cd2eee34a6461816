import { LANES, type GroupKernels } from '../kernels.js';

// `slot` runs over the lanes of each group: its group is slot >> 1 and its lane is slot & 1.
export const groupKernels: GroupKernels = {
  shrink(weights, data, prior, { gain, keep, spread }) {
    for (let slot = 0; slot < weights.length; slot++) {
      const variance = 1 / (prior[slot & 1] + data[slot & 1] * weights[slot]);
      gain[slot] = data[slot & 1] * variance;
      keep[slot] = prior[slot & 1] * variance;
      spread[slot] = Math.sqrt(variance);
    }
  },

  groupLogLikelihood(starts, weights, squares, data, prior, out) {
    for (let slot = 0; slot < weights.length; slot++) {
      const lane = slot & 1;
      const size = starts[(slot >> 1) + 1] - starts[slot >> 1];
      const variance = 1 / (prior[lane] + data[lane] * weights[slot]);
      out[lane] += 0.5 * (size * Math.log(prior[lane] * variance) + data[lane] * data[lane] * squares[slot] * variance);
    }
  },

  scaleGroups(starts, coefficients, source, target) {
    for (let slot = 0; slot < LANES * (starts.length - 1); slot++) {
      const end = 2 * starts[(slot >> 1) + 1];
      for (let i = 2 * starts[slot >> 1] + (slot & 1); i < end; i += LANES) target[i] = coefficients[slot] * source[i];
    }
  },

  groupSquares(starts, source, squares) {
    for (let slot = 0; slot < LANES * (starts.length - 1); slot++) {
      const end = 2 * starts[(slot >> 1) + 1];
      let total = 0;
      for (let i = 2 * starts[slot >> 1] + (slot & 1); i < end; i += LANES) total += source[i] * source[i];
      squares[slot] = total;
    }
  },

  shrinkLevels(starts, { gain, spread }, totals, levels) {
    for (let slot = 0; slot < LANES * (starts.length - 1); slot++) {
      const end = 2 * starts[(slot >> 1) + 1];
      for (let i = 2 * starts[slot >> 1] + (slot & 1); i < end; i += LANES) {
        levels[i] = gain[slot] * totals[i] + spread[slot] * levels[i];
      }
    }
  },
};
