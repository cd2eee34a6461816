// Small symmetric systems, as packed lower triangles.
import { triangle } from './packed.js';

const NEGLIGIBLE_PIVOT = 1e-13;

/** The Cholesky factor, in place. A direction in which the matrix is singular gets a column of zeros. */
export function factorise(matrix: Float64Array, size: number): Float64Array {
  for (let r = 0, row = 0; r < size; row += ++r) {
    for (let c = 0, other = 0; c <= r; other += ++c) {
      let value = matrix[row + c];
      for (let k = 0; k < c; k++) value -= matrix[row + k] * matrix[other + k];
      if (c < r) matrix[row + c] = matrix[other + c] > 0 ? value / matrix[other + c] : 0;
      else matrix[row + c] = value > NEGLIGIBLE_PIVOT * matrix[row + c] ? Math.sqrt(value) : 0;
    }
  }
  return matrix;
}

/** Replaces `vector` by L⁻ᵀ times it. */
export function solveBackwards(factor: Float64Array, vector: Float64Array): Float64Array {
  for (let r = vector.length - 1; r >= 0; r--) {
    const row = triangle(r);
    vector[r] = factor[row + r] > 0 ? vector[r] / factor[row + r] : 0;
    for (let c = 0; c < r; c++) vector[c] -= factor[row + c] * vector[r];
  }
  return vector;
}

/** Replaces `vector` by (LLᵀ)⁻¹ times it. */
export function solve(factor: Float64Array, vector: Float64Array): Float64Array {
  for (let r = 0, row = 0; r < vector.length; row += ++r) {
    let value = vector[r];
    for (let c = 0; c < r; c++) value -= factor[row + c] * vector[c];
    vector[r] = factor[row + r] > 0 ? value / factor[row + r] : 0;
  }
  return solveBackwards(factor, vector);
}

/** Writes (LLᵀ)⁻¹ on the diagonal of `target`, from row `first` on. `column` is room for one of its columns. */
export function placeInverse(factor: Float64Array, column: Float64Array, target: Float64Array, first: number): void {
  for (let c = 0; c < column.length; c++) {
    column.fill(0)[c] = 1;
    solve(factor, column);
    for (let r = c; r < column.length; r++) target[triangle(first + r) + first + c] = column[r];
  }
}

/** Adds Σ wᵢxᵢxᵢᵀ to `target`, where each of `columns` holds one coordinate of all the xᵢ. */
export function addGram(columns: readonly Float64Array[], weights: Float64Array, target: Float64Array): void {
  for (let r = 0, row = 0; r < columns.length; row += ++r) {
    const own = columns[r];
    // Two entries at a time, so that the sums do not wait for each other.
    for (let c = 0; c <= r; c += 2) {
      const left = columns[c];
      const right = columns[Math.min(c + 1, r)];
      let withLeft = 0;
      let withRight = 0;
      for (let i = 0; i < weights.length; i++) {
        const weighted = weights[i] * own[i];
        withLeft += weighted * left[i];
        withRight += weighted * right[i];
      }
      target[row + c] += withLeft;
      if (c < r) target[row + c + 1] += withRight;
    }
  }
}
