// Symmetric and triangular matrices, stored as their lower triangle by rows.

/** Where row `row` starts in a packed lower triangle, which is also the length of a triangle of that size. */
export function triangle(row: number): number {
  return (row * (row + 1)) / 2;
}

/** Where a packed lower triangle holds an entry of a symmetric matrix. */
export function symmetricEntry(row: number, column: number): number {
  return triangle(Math.max(row, column)) + Math.min(row, column);
}
