// The largest eigenvalue modulus of a linear map, by Arnoldi's method with implicit restarts (Sorensen, 1992).
// It needs only products with the map, keeps a bounded number of vectors, and stays in real arithmetic.
import { addMultiple, dot } from '../math/vectors.js';
import { seededRandom } from '../random/seeded.js';
import { dominantModulus, filterOut, ritzValues, type RitzValue } from './hessenberg.js';

/** Writes the image of `source` to `target`. */
export type LinearMap = (source: Float64Array, target: Float64Array) => void;

export interface SpectralRadius {
  value: number;
  converged: boolean;
}

const MAX_BASIS = 60;
const MIN_BASIS = 16;
const BASIS_VALUES = 2 ** 25;
/** A mixing time is 1/(1 − rate), so near 1 the rate is needed almost to rounding. */
const TOLERANCE = 1e-13;
/** Relative to 1 − rate. Where eigenvalues crowd, this is accepted after `PATIENT_RESTARTS`. */
const CROWDED_TOLERANCE = 1e-6;
const PATIENT_RESTARTS = 10;

/** map · V = V H + residual · eₘᵀ, with V orthonormal and H upper Hessenberg. */
class Factorisation {
  basis: Float64Array[] = [];
  hessenberg: number[][];
  residual: Float64Array;

  constructor(
    private readonly map: LinearMap,
    dimension: number,
    readonly capacity: number,
  ) {
    const random = seededRandom(0);
    this.residual = Float64Array.from({ length: dimension }, () => random.normal());
    this.hessenberg = Array.from({ length: capacity }, () => Array<number>(capacity).fill(0));
  }

  get residualNorm(): number {
    return Math.sqrt(dot(this.residual, this.residual));
  }

  /** Stops early if the basis spans an invariant subspace. */
  fill(): void {
    for (let size = this.basis.length, norm; size < this.capacity && (norm = this.residualNorm) > TOLERANCE; size++) {
      if (size > 0) this.hessenberg[size][size - 1] = norm;
      const next = this.residual.map((value) => value / norm);
      this.basis.push(next);
      this.map(next, this.residual);
      for (const row of this.hessenberg) row[size] = 0;
      // Orthogonalising twice keeps the basis orthogonal to rounding.
      for (let round = 0; round < 2; round++) {
        this.basis.forEach((vector, row) => {
          const overlap = dot(vector, this.residual);
          addMultiple(this.residual, -overlap, vector);
          this.hessenberg[row][size] += overlap;
        });
      }
    }
  }

  /** Shrinks the basis by as many vectors as there are `unwanted` values, which are filtered out of it. */
  restart(unwanted: readonly RitzValue[]): void {
    const kept = this.capacity - unwanted.length;
    const rotation = filterOut(this.hessenberg, unwanted);
    const rotated = Array.from({ length: kept + 1 }, (_, column) =>
      this.basis.reduce(
        (total, vector, row) => addMultiple(total, rotation[row][column], vector),
        new Float64Array(this.residual.length),
      ),
    );
    this.residual = addMultiple(
      this.residual.map((value) => value * rotation[this.capacity - 1][kept - 1]),
      this.hessenberg[kept][kept - 1],
      rotated[kept],
    );
    this.basis = rotated.slice(0, kept);
  }
}

/** `shouldStop` is asked between restarts. */
export function spectralRadius(map: LinearMap, dimension: number, shouldStop: () => boolean): SpectralRadius {
  const capacity = Math.min(dimension, MAX_BASIS, Math.max(MIN_BASIS, Math.floor(BASIS_VALUES / dimension)));
  const factorisation = new Factorisation(map, dimension, capacity);
  for (let restarts = 0; ; restarts++) {
    factorisation.fill();
    const size = factorisation.basis.length;
    const values = ritzValues(factorisation.hessenberg, size);
    const value = dominantModulus(values);
    const error = factorisation.residualNorm * values[0].lastComponent;
    const tolerance = restarts < PATIENT_RESTARTS ? TOLERANCE : Math.max(TOLERANCE, CROWDED_TOLERANCE * (1 - value));
    const converged = size < capacity || size === dimension || error <= tolerance;
    if (converged || shouldStop()) return { value: value < 10 * TOLERANCE ? 0 : value, converged };

    // A conjugate pair stays together.
    const kept = Math.floor(capacity / 3);
    factorisation.restart(values.slice(values[kept].imaginary < 0 ? kept + 1 : kept));
  }
}
