// Weighted cross products of designs whose columns come in sets.
import type { Buckets } from '../../math/buckets.js';
import { triangle } from '../../math/packed.js';
import type { ColumnSet } from '../../model/covariates/fixed-design.js';
import { SparseBuilder, transpose, type Sparse } from './sparse.js';

export function widthOf(sets: readonly { width: number }[]): number {
  return sets.reduce((total, { width }) => total + width, 0);
}

/** Their product, where null stands for ones. */
export function weighted(values: Float64Array | null, weights: Float64Array | null): Float64Array | null {
  if (!values || !weights) return values ?? weights;
  const entries = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) entries[row] = values[row] * weights[row];
  return entries;
}

/** Cᵀv */
export function crossVector(sets: readonly ColumnSet[], vector: Float64Array): Float64Array {
  const totals = new Float64Array(widthOf(sets));
  for (const { start, codes, values } of sets) {
    for (let row = 0; row < vector.length; row++) {
      const code = codes ? codes[row] : 0;
      if (code >= 0) totals[start + code] += values ? values[row] * vector[row] : vector[row];
    }
  }
  return totals;
}

/** CᵀWC as a packed triangle. */
export function gramMatrix(sets: readonly ColumnSet[], weights: Float64Array | null, rows: number): Float64Array {
  const gram = new Float64Array(triangle(widthOf(sets)));
  sets.forEach((set, index) => {
    const entries = weighted(set.values, weights);
    const rowStarts = Int32Array.from({ length: set.width }, (_, code) => triangle(set.start + code));
    for (const { start, codes, values } of sets.slice(0, index + 1)) {
      for (let row = 0; row < rows; row++) {
        const own = set.codes ? set.codes[row] : 0;
        const other = codes ? codes[row] : 0;
        if ((own | other) >= 0)
          gram[rowStarts[own] + start + other] += (entries ? entries[row] : 1) * (values ? values[row] : 1);
      }
    }
  });
  return gram;
}

/** G = ZᵀWC for the factor whose levels are `buckets`, with the columns of each row in ascending order. */
export function crossWithLevels(
  { starts, rows }: Buckets,
  sets: readonly ColumnSet[],
  weights: Float64Array | null,
): Sparse {
  const levels = starts.length - 1;
  const cross = new SparseBuilder(levels, widthOf(sets), levels * sets.length);
  for (let level = 0; level < levels; level++) {
    for (const { start, codes, values } of sets) {
      for (let i = starts[level]; i < starts[level + 1]; i++) {
        const row = rows[i];
        const code = codes ? codes[row] : 0;
        if (code >= 0) cross.add(start + code, (weights ? weights[row] : 1) * (values ? values[row] : 1));
      }
    }
    cross.endRow();
  }
  return sets.some(({ width }) => width > 1) ? transpose(transpose(cross.finish())) : cross.finish();
}
