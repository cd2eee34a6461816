// R's orthogonal polynomials, by their three-term recurrence (the Stieltjes procedure).
import { observationsIn, repeatedDot, type Frequencies } from '../frequencies.js';

/** Of the polynomial whose degree is the number of centres. */
interface Recurrence {
  centres: number[];
  norms: number[];
}

export function polynomialAt({ centres, norms }: Recurrence, x: number): number {
  let [before, value] = [0, 1 / norms[0]];
  for (let j = 0; j < centres.length; j++) {
    const next = ((x - centres[j]) * value - norms[j] * before) / norms[j + 1];
    before = value;
    value = next;
  }
  return value;
}

/** Those of degree 1 and up, each with a sum of squares of 1 over `values`, which need more distinct ones than `degree`. */
export function orthogonalPolynomials(values: Float64Array, frequencies: Frequencies, degree: number): Recurrence[] {
  const [centres, norms] = [[] as number[], [Math.sqrt(observationsIn(values.length, frequencies))]];
  let [before, current] = [new Float64Array(values.length), values.map(() => 1 / norms[0])];
  // Distances from one of the values keep their digits where the values are large, as times are.
  const distances = values.map((value) => value - values[0]);
  return Array.from({ length: degree }, (_, j) => {
    centres.push(
      values[0] +
        repeatedDot(
          distances,
          current.map((value) => value * value),
          frequencies,
        ),
    );
    const next = values.map((x, row) => (x - centres[j]) * current[row] - norms[j] * before[row]);
    norms.push(Math.sqrt(repeatedDot(next, next, frequencies)));
    [before, current] = [current, next.map((value) => value / norms[j + 1])];
    return { centres: [...centres], norms: [...norms] };
  });
}
