// The Gaussian that matches a density's slope and curvature at a point, by finite differences.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import type { LogDensity } from '../../shared/slice.js';

export interface Gaussian {
  mean: number[];
  covariance: number[][];
}

const PROBE = 3e-3;

/** In place, by Gauss–Jordan elimination. False unless the symmetric matrix is positive definite. */
function invert(matrix: number[][]): boolean {
  return matrix.every((pivotRow, k) => {
    const pivot = pivotRow[k];
    pivotRow[k] = 1;
    pivotRow.forEach((value, c) => (pivotRow[c] = value / pivot));
    for (const row of matrix.filter((other) => other !== pivotRow)) {
      const multiple = row[k];
      row[k] = 0;
      row.forEach((value, c) => (row[c] = value - multiple * pivotRow[c]));
    }
    return pivot > 0;
  });
}

/** For each lane; null where the density does not curve down in every direction. */
export function laplaceAt(point: Lanes, logDensity: LogDensity): (Gaussian | null)[] {
  const axes = Array.from({ length: point.length / LANES }, (_, axis) => axis);
  const at = (step: number, ...along: number[]): Lanes => {
    const out = new Float64Array(LANES);
    logDensity(
      point.map((value, i) => value + (along.includes(i >> 1) ? step : 0)),
      out,
    );
    return out;
  };
  const centre = at(0);
  const [above, below] = [PROBE, -PROBE].map((step) => axes.map((axis) => at(step, axis)));
  const pairs = axes.map((r) => axes.slice(0, r).map((c) => [at(PROBE, r, c), at(-PROBE, r, c)]));

  return Array.from(centre, (middle, lane) => {
    const fall = (sides: Lanes[]): number => (2 * middle - sides[0][lane] - sides[1][lane]) / PROBE ** 2;
    const alone = axes.map((axis) => fall([above[axis], below[axis]]));
    const matrix = axes.map((r) =>
      axes.map((c) => (r === c ? alone[r] : (fall(pairs[Math.max(r, c)][Math.min(r, c)]) - alone[r] - alone[c]) / 2)),
    );
    if (!invert(matrix)) return null;
    const slopes = axes.map((axis) => (above[axis][lane] - below[axis][lane]) / (2 * PROBE));
    const mean = matrix.map((row, r) =>
      row.reduce((sum, value, c) => sum + value * slopes[c], point[LANES * r + lane]),
    );
    return { mean, covariance: matrix };
  });
}
