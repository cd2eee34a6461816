import { triangle } from '../../math/packed.js';
import { LANES, type DenseKernels } from '../kernels.js';

function cell(row: number, column: number, lane: number): number {
  return 2 * (triangle(row) + column) + lane;
}

export const denseKernels: DenseKernels = {
  eliminate(size, count, system, ridge, factor, out) {
    for (let lane = 0; lane < LANES; lane++) {
      let logs = 0;
      for (let i = 0; i <= size; i++) {
        const row = cell(i, 0, lane);
        for (let j = 0; j <= i; j++) {
          const pivotRow = cell(j, 0, lane);
          let value = system[row + 2 * j];
          for (let k = 0; k < j && k < count; k++) value -= factor[row + 2 * k] * factor[pivotRow + 2 * k];
          if (j < count && j < i) {
            value *= factor[pivotRow + 2 * j];
          } else if (j < count) {
            value = 1 / Math.sqrt(value + ridge[2 * j + lane]);
            logs += Math.log(value);
          }
          factor[row + 2 * j] = value;
        }
      }
      out[lane] = logs - 0.5 * factor[cell(size, size, lane)];
    }
  },

  backSubstitute(size, factor, vector) {
    for (let lane = 0; lane < LANES; lane++) {
      for (let i = size - 1; i >= 0; i--) {
        let value = vector[2 * i + lane] + factor[cell(size, i, lane)];
        for (let j = i + 1; j < size; j++) value -= factor[cell(j, i, lane)] * vector[2 * j + lane];
        vector[2 * i + lane] = value * factor[cell(i, i, lane)];
      }
    }
  },

  subtractOuterProducts({ starts, columns }, values, coefficients, system) {
    for (let row = 0; row + 1 < starts.length; row++) {
      for (let lane = 0; lane < LANES; lane++) {
        for (let a = starts[row]; a < starts[row + 1]; a++) {
          const scaled = coefficients[2 * row + lane] * values[2 * a + lane];
          for (let b = starts[row]; b <= a; b++)
            system[cell(columns[a], columns[b], lane)] -= scaled * values[2 * b + lane];
        }
      }
    }
  },
};
