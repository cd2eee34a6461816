// A few numbers for each level, from which its product with any vector can be told roughly without reading its draws.
// All of a level's draws, end to end, make one long row. The sketch is the rows' leading principal components.
import { addMultiple, dot } from '../../math/vectors.js';
import { sharedArray } from '../shared-arrays.js';

export interface Sketch {
  /** Orthonormal, and each as long as a row. */
  basis: Float64Array[];
  /** By level and then component. */
  scores: Float32Array;
  /** By level: the mean square of what the components leave of its row. */
  leftOver: Float32Array;
}

/** No more levels than this are scored in full, with no screen. */
export const ALWAYS_SCORED = 300;
/** Weak dimensions wander from draw to draw, so their average takes up more components than the rank. */
const SPARE_COMPONENTS = 6;
const SAMPLED_LEVELS = 1500;
const POWER_ROUNDS = 2;
/** In standard deviations of what the components miss of a mean, which is most for the levels with the fewest rows. */
const DOUBT = 2.5;

/** Gram–Schmidt, in place. It drops what adds no direction. */
function orthonormal(rows: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const row of rows) {
    const before = dot(row, row);
    for (const earlier of basis) addMultiple(row, -dot(row, earlier), earlier);
    const length = Math.sqrt(dot(row, row));
    if (!(length ** 2 > 1e-16 * before)) continue;
    for (let i = 0; i < row.length; i++) row[i] /= length;
    basis.push(row);
  }
  return basis;
}

/** Two components at a time, so that the sums do not wait for each other. */
function project(row: Float64Array, basis: readonly Float64Array[], scores: Float64Array): void {
  for (let c = 0; c < basis.length; c += 2) {
    const next = Math.min(c + 1, basis.length - 1);
    const [first, second] = [basis[c], basis[next]];
    let onFirst = 0;
    let onSecond = 0;
    for (let i = 0; i < row.length; i++) {
      onFirst += row[i] * first[i];
      onSecond += row[i] * second[i];
    }
    scores[c] = onFirst;
    scores[next] = onSecond;
  }
}

export function sketchOf(vectors: Float32Array, levels: number, rank: number): Sketch | null {
  if (levels <= ALWAYS_SCORED) return null;
  const row = new Float64Array(vectors.length / levels);
  const load = (level: number): Float64Array => {
    row.set(vectors.subarray(level * row.length, (level + 1) * row.length));
    return row;
  };
  const spaced = (count: number): number[] =>
    Array.from({ length: count }, (_, index) => Math.floor((index * levels) / count));

  let basis = orthonormal(spaced(rank + SPARE_COMPONENTS).map((level) => load(level).slice()));
  for (let round = 0; round < POWER_ROUNDS; round++) {
    const [sums, weights] = [basis.map(() => new Float64Array(row.length)), new Float64Array(basis.length)];
    for (const level of spaced(Math.min(levels, SAMPLED_LEVELS))) {
      project(load(level), basis, weights);
      sums.forEach((sum, c) => addMultiple(sum, weights[c], row));
    }
    basis = orthonormal(sums);
  }

  const [scores, leftOver] = [levels * basis.length, levels].map((length) => sharedArray(Float32Array, length));
  const own = new Float64Array(basis.length);
  for (let level = 0; level < levels; level++) {
    project(load(level), basis, own);
    scores.set(own, level * own.length);
    leftOver[level] = Math.max(0, dot(row, row) - dot(own, own)) / row.length;
  }
  return {
    basis: basis.map((values) => addMultiple(sharedArray(Float64Array, row.length), 1, values)),
    scores,
    leftOver,
  };
}

/** For each component, the product in each draw of its part of the basis with `vector`. */
function meetings({ basis }: Sketch, rank: number, vector: Float32Array): Float64Array[] {
  return basis.map((component) => {
    const products = new Float64Array(vector.length / rank);
    for (let draw = 0, i = 0; draw < products.length; draw++) {
      let product = 0;
      for (const end = i + rank; i < end; i++) product += component[i] * vector[i];
      products[draw] = product;
    }
    return products;
  });
}

/** Adds, by level, a generous guess at the mean, and about the variance, of `unit` times its product with `vector`. */
export function addSketchedProducts(
  sketch: Sketch,
  { rank, unit }: { rank: number; unit: number },
  vector: Float32Array,
  means: Float64Array | null,
  variances: Float64Array | null,
): void {
  const { scores, leftOver } = sketch;
  const products = meetings(sketch, rank, vector);
  const [size, draws] = [products.length, vector.length / rank];
  const centres = Float64Array.from(products, (own) => own.reduce((total, value) => total + value) / draws);
  const squaredLength = vector.reduce((total, value) => total + value * value, 0) / draws;
  const doubt = DOUBT * Math.sqrt(squaredLength / draws);
  for (let level = 0, i = 0; means && level < means.length; level++) {
    let total = doubt * Math.sqrt(leftOver[level]);
    for (let c = 0; c < size; c++) total += scores[i++] * centres[c];
    means[level] += unit * total;
  }
  if (!variances) return;

  const covariances = Float64Array.from(
    products.flatMap((left, r) =>
      products
        .slice(0, r + 1)
        .map((right, c) => (c === r ? 1 : 2) * (dot(left, right) / draws - centres[r] * centres[c])),
    ),
  );
  for (let level = 0, first = 0; level < variances.length; level++, first += size) {
    let total = leftOver[level] * squaredLength;
    for (let r = 0, entry = 0; r < size; r++) {
      let inner = 0;
      for (let c = 0; c <= r; c++) inner += covariances[entry++] * scores[first + c];
      total += inner * scores[first + r];
    }
    variances[level] += unit * unit * Math.max(0, total);
  }
}
