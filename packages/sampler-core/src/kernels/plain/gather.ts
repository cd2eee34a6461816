import { LANES, type GatherKernels } from '../kernels.js';

export const gatherKernels: GatherKernels = {
  gather({ starts, offsets, weights }, source, base, target) {
    for (let row = 0; row + 1 < starts.length; row++) {
      let end = starts[row + 1];
      // Padding points past the end of the source.
      while (end > starts[row] && offsets[end - 1] >>> 3 >= source.length) end--;
      let first = 0;
      let second = 0;
      for (let entry = starts[row]; entry < end; entry++) {
        const index = offsets[entry] >>> 3;
        const weight = weights ? weights[entry] : 1;
        first += weight * source[index];
        second += weight * source[index + 1];
      }
      target[2 * row] = base ? base[2 * row] - first : first;
      target[2 * row + 1] = base ? base[2 * row + 1] - second : second;
    }
  },

  gatherShort({ starts, entries }, source, base, target) {
    for (let row = 0; row + 1 < starts.length; row++) {
      let first = 0;
      let second = 0;
      for (let entry = starts[row]; entry < starts[row + 1] && entries[entry] < source.length; entry++) {
        first += source[entries[entry]];
        second += source[entries[entry] + 1];
      }
      target[2 * row] = base ? base[2 * row] - first : first;
      target[2 * row + 1] = base ? base[2 * row + 1] - second : second;
    }
  },

  scatter({ starts, offsets }, source, target) {
    for (let row = 0; row + 1 < starts.length; row++) {
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
        const i = offsets[entry] >>> 3;
        if (i >= target.length) break;
        target[i] -= source[2 * row];
        target[i + 1] -= source[2 * row + 1];
      }
    }
  },

  pick(indices, source, target) {
    for (let i = 0; i < LANES * indices.length; i++) target[i] = source[2 * indices[i >> 1] + (i & 1)];
  },
};
