// The draws of a side's levels, one lane at a time and always in double precision.
import { triangle } from '../../math/packed.js';
import { dot } from '../../math/vectors.js';
import { LANES, type Lanes } from '../lanes.js';
import { gramWidth, type LatentKernels } from '../latent.js';

type Vector = number[];

/** Read through the buffer, since the vector that padding points at lies past the end of its view. */
export function vectorOf(vectors: Lanes, rank: number, index: number, lane: number): Vector {
  const own = new Float64Array(vectors.buffer, vectors.byteOffset + 8 * LANES * rank * index, LANES * rank);
  return Array.from({ length: rank }, (_, k) => own[LANES * k + lane]);
}

const times = (matrix: Vector[], vector: Vector): Vector => matrix.map((row) => dot(row, vector));
const transposed = (matrix: Vector[]): Vector[] => matrix[0].map((_, k) => matrix.map((row) => row[k]));
const combined = (a: number, left: Vector, b: number, right: Vector): Vector =>
  left.map((value, k) => a * value + b * right[k]);

/** (L + ridge · I)⁻¹ vector */
function solveLower(factor: Vector[], vector: Vector, ridge = 0): Vector {
  const solved: Vector = [];
  vector.forEach((value, i) => solved.push((value - dot(solved, factor[i])) / (factor[i][i] + ridge)));
  return solved;
}

/** L⁻ᵀ vector, which is a lower system when read backwards. */
function solveUpper(factor: Vector[], vector: Vector): Vector {
  const backwards = transposed(factor).map((row) => row.reverse());
  return solveLower(backwards.reverse(), [...vector].reverse()).reverse();
}

/** The Cholesky factor of A Aᵀ + I. */
function factorOf(matrix: Vector[]): Vector[] {
  const factor: Vector[] = [];
  matrix.forEach((own, i) => {
    const row = solveLower(factor, times(matrix.slice(0, i), own));
    row.push(Math.sqrt(1 + dot(own, own) - dot(row, row)));
    factor.push(matrix.map((_, j) => row[j] ?? 0));
  });
  return factor;
}

function moveSparse(features: Vector[], responses: Vector, overshoot: number, old: Vector, noise: Vector): Vector {
  const [factor, spread] = [factorOf(features), Math.sqrt(1 - overshoot ** 2)];
  const weights = combined(
    1 + overshoot,
    solveLower(factor, responses),
    -spread,
    solveLower(factor, times(features, noise), 1),
  );
  return combined(
    1,
    combined(spread, noise, -overshoot, old),
    1,
    times(transposed(features), solveUpper(factor, weights)),
  );
}

function moveDense(features: Vector[], responses: Vector, overshoot: number, old: Vector, noise: Vector): Vector {
  const columns = transposed(features);
  const factor = factorOf(columns);
  const centre = solveLower(factor, times(columns, responses));
  const deviation = combined(1, times(transposed(factor), old), -1, centre);
  const moved = combined(Math.sqrt(1 - overshoot ** 2), noise, -overshoot, deviation);
  return solveUpper(factor, combined(1, centre, Math.sqrt(dot(noise, noise) / dot(moved, moved)), moved));
}

export const sideKernels: Pick<LatentKernels, 'tabulate' | 'drawLevels'> = {
  tabulate({ first, end }, factors, vectors, offsets, { rank, values }) {
    for (let i = LANES * first; i < LANES * end; i++) {
      [1, ...vectorOf(vectors, rank, i >> 1, i & 1), offsets[i]].forEach((value, k) => {
        values[LANES * (gramWidth(rank) * (i >> 1) + k) + (i & 1)] = factors[LANES * k + (i & 1)] * value;
      });
    }
  },

  drawLevels({ rank, starts, codes, weights, responses }, { order, first, end, isSparse }, regression, { total }) {
    const { table, offsets, rootPrecision, overshoot, noise, intercepts, vectors } = regression;
    const held = intercepts ? 0 : 1;
    for (let place = LANES * first; place < LANES * end; place++) {
      const [level, lane] = [order[place >> 1], place & 1];
      const [mean, leans] = [regression.mean, regression.leans].map((own) => vectorOf(own, rank, 0, lane));
      const rows = Array.from(codes.subarray(starts[level], starts[level + 1]), (partner, index) => {
        const i = LANES * (starts[level] + index) + lane;
        const row = vectorOf(table.values, gramWidth(rank), partner, lane).slice(0, rank + 2);
        row[rank + 1] = rootPrecision[lane] * (responses[i] - offsets[LANES * level + lane]) - row[rank + 1];
        return row.map((value) => Math.sqrt(weights?.[i] ?? 1) * value);
      });
      const old = [
        intercepts?.[LANES * level + lane] ?? 0,
        ...combined(1, vectorOf(vectors, rank, level, lane), -1, mean),
      ];
      const moved = (isSparse ? moveSparse : moveDense)(
        rows.map((row) => row.slice(held, -1)),
        rows.map((row) => row[rank + 1]),
        overshoot,
        old.slice(held),
        vectorOf(noise, rank + 1, level, lane).slice(held),
      );
      const [intercept, ...vector] = intercepts ? moved : [0, ...moved];
      if (intercepts) intercepts[LANES * level + lane] = intercept;
      vector.forEach((value, k) => (vectors[LANES * (level * rank + k) + lane] = value + mean[k]));

      for (const [unit, ...rest] of rows) {
        const z = vector.map((value, k) => value * (rest[k] - unit * leans[k]));
        z.push(rest[rank] - unit * (intercept + dot(vector, leans)));
        for (let r = 0; r <= rank; r++)
          for (let c = 0; c <= r; c++) total[LANES * (triangle(r) + c) + lane] += z[r] * z[c];
      }
    }
  },
};
