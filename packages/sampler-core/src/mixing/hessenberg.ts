// The small dense part of Arnoldi's method.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { dot } from '../math/vectors.js';

export interface RitzValue {
  real: number;
  imaginary: number;
  /** The size of the last element of its unit eigenvector, which scales the residual into its error. */
  lastComponent: number;
  /** The larger of its eigenvector's real and imaginary parts, of unit length. */
  direction: number[];
}

/** Of the leading block of the given size: by falling modulus, and in a conjugate pair the upper one first. */
export function ritzValues(hessenberg: readonly number[][], size: number): RitzValue[] {
  const block = new Matrix(hessenberg.slice(0, size).map((row) => row.slice(0, size)));
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(block);
  return realEigenvalues
    .map((real, index) => {
      const imaginary = imaginaryEigenvalues[index];
      // A pair's two columns are the real and the imaginary part of its eigenvector.
      const parts = (imaginary ? [index, index + Math.sign(imaginary)] : [index]).map((column) =>
        eigenvectorMatrix.getColumn(column),
      );
      const lengths = parts.map((part) => Math.hypot(...part));
      const direction = parts[lengths.indexOf(Math.max(...lengths))].map((value) => value / Math.max(...lengths));
      return {
        real,
        imaginary,
        direction,
        lastComponent: Math.hypot(...parts.map((part) => part[size - 1])) / Math.hypot(...lengths),
      };
    })
    .sort((left, right) => Math.hypot(right.real, right.imaginary) - Math.hypot(left.real, left.imaginary));
}

const MAX_MULTIPLICITY = 8;

/**
 * Factors of equal size give a repeated eigenvalue with one eigenvector. Rounding splits it into a regular polygon,
 * whose radius is a root of the rounding error, but whose centre is accurate.
 */
export function dominantModulus(values: readonly RitzValue[]): number {
  const [top] = values;
  const distance = ({ real, imaginary }: RitzValue): number => Math.hypot(real - top.real, imaginary - top.imaginary);
  const nearest = values.toSorted((left, right) => distance(left) - distance(right));
  for (let count = Math.min(MAX_MULTIPLICITY, values.length); count > 1; count--) {
    const cluster = nearest.slice(0, count);
    const total = (term: (value: RitzValue) => number): number => cluster.reduce((sum, value) => sum + term(value), 0);
    const centre = total(({ real }) => real) / count;
    const gap = Math.max(1 - centre, Number.EPSILON);
    const radiusSquared = total(({ real, imaginary }) => (real - centre) ** 2 + imaginary ** 2) / count;
    const isPolygon =
      count === 2 ||
      Math.abs(total(({ real, imaginary }) => (real - centre) ** 2 - imaginary ** 2)) < 0.2 * count * radiusSquared;
    const sharesEigenvector = cluster.every(({ direction }) => Math.abs(dot(direction, top.direction)) > 0.99);
    if (sharesEigenvector && isPolygon && Math.sqrt(radiusSquared) < gap * (1e-13 / gap) ** (1 / count))
      return Math.abs(centre);
  }
  return Math.hypot(top.real, top.imaginary);
}

/** Rotates rows and columns `top` and `top` + 1 by the angle that takes (x, y) to (r, 0), and returns r. */
function rotate(hessenberg: number[][], rotation: number[][], top: number, x: number, y: number): number {
  const radius = Math.hypot(x, y);
  if (radius === 0) return 0;
  const [cosine, sine] = [x / radius, y / radius];
  const [upper, lower] = [hessenberg[top], hessenberg[top + 1]];
  for (let column = 0; column < upper.length; column++) {
    [upper[column], lower[column]] = [
      cosine * upper[column] + sine * lower[column],
      cosine * lower[column] - sine * upper[column],
    ];
  }
  for (const row of [...hessenberg, ...rotation])
    [row[top], row[top + 1]] = [cosine * row[top] + sine * row[top + 1], cosine * row[top + 1] - sine * row[top]];
  return radius;
}

/** One implicit QR step for each unwanted value or conjugate pair: H becomes QᵀHQ, and Q is returned. */
export function filterOut(hessenberg: number[][], unwanted: readonly RitzValue[]): number[][] {
  const size = hessenberg.length;
  const rotation = Matrix.eye(size).to2DArray();
  for (const { real, imaginary } of unwanted.filter((value) => value.imaginary >= 0)) {
    // The first column of H − μ, or of (H − μ)(H − μ̄).
    const [[a, b], [c, d], [, e]] = hessenberg;
    if (imaginary === 0) rotate(hessenberg, rotation, 0, a - real, c);
    else
      rotate(
        hessenberg,
        rotation,
        0,
        (a - real) ** 2 + imaginary ** 2 + b * c,
        rotate(hessenberg, rotation, 1, c * (a + d - 2 * real), c * e),
      );

    // That left a bulge below the subdiagonal, which is chased off the bottom.
    for (let column = 0; column < size - 2; column++) {
      for (let row = Math.min(column + 3, size - 1); row > column + 1; row--) {
        if (hessenberg[row][column] !== 0)
          rotate(hessenberg, rotation, row - 1, hessenberg[row - 1][column], hessenberg[row][column]);
        hessenberg[row][column] = 0;
      }
    }
  }
  return rotation;
}
