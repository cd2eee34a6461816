import { LANES, type MomentKernels } from '../kernels.js';

export const momentKernels: MomentKernels = {
  accumulate(values, { batch, squares }, out) {
    out.fill(0, 0, 2 * LANES);
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      batch[i] += value;
      squares[i] += value * value;
      out[i & 1] += value;
      out[LANES + (i & 1)] += value * value;
    }
  },

  narrow: (values, target, first) => target.set(values, first),

  narrowPicked(indices, values, target, first) {
    for (let i = 0; i < 2 * indices.length; i++) target[first + i] = values[2 * indices[i >> 1] + (i & 1)];
  },

  closeBatch({ batch, previous, sums, batchSquares, stepSquares }, isFirst) {
    for (let i = 0; i < batch.length; i++) {
      sums[i] += batch[i];
      batchSquares[i] += batch[i] ** 2;
      if (!isFirst) stepSquares[i] += (batch[i] - previous[i]) ** 2;
      previous[i] = batch[i];
      batch[i] = 0;
    }
  },

  splitLanes(source, from, offsets, first, second) {
    offsets.forEach((offset, i) => {
      first[i] = source[from + offset];
      if (second) second[i] = source[from + offset + 1];
    });
  },

  countAtMost: (values, bound) => values.filter((value) => value <= Math.fround(bound)).length,

  interpolateAround(values, bound, share) {
    const sorted = values.toSorted();
    const above = sorted.findIndex((value) => value > Math.fround(bound));
    return sorted[above - 1] + share * (sorted[above] - sorted[above - 1]);
  },
};
