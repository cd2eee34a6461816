// Finds the directions d that satisfy many inequalities aᵢ · d ≥ 0, some of them strictly.
//
// With g = Σ aᵢ there is none exactly when g + Σ λᵢ aᵢ = 0 for some λ ≥ 0 (Stiemke's lemma). Otherwise the shortest such
// sum is itself a direction. That is non-negative least squares, solved here by Lawson and Hanson's active set method.
import { addMultiple, dot } from './vectors.js';

/** The entries of each aᵢ should be of the order of 1. An aᵢ may be 0. */
export interface Inequalities {
  dimension: number;
  count: number;
  /** aᵢ · direction */
  margin(index: number, direction: Float64Array): number;
  /** target += aᵢ */
  addTo(index: number, target: Float64Array): void;
}

/** A direction's length is at least the sum of its margins at length 1, so a sum shorter than this is rounding. */
const SHORTEST_DIRECTION = 1e-4;
/** Margins smaller than this share of the direction's length are ties. */
const TIE = 1e-8;
/** What rounding leaves of g. */
const ROUNDING = 1e-14;
/** Each step takes the worst of this many inequalities, not of all, so that most data need only a pass or two. */
const BLOCK = 2048;
/** The method ends by itself in exact arithmetic; this guards against cycles from rounding. */
const STEPS_PER_DIMENSION = 200;

function lengthOf(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** The aᵢ with λᵢ > 0, as a QR factorisation. */
class ActiveSet {
  private readonly basis: Float64Array[] = [];
  /** Of R. */
  private readonly columns: Float64Array[] = [];
  private weights: number[] = [];

  constructor(private readonly total: Float64Array) {}

  /** g + Σ λᵢ aᵢ */
  shortestSum(): Float64Array {
    const sum = this.total.slice();
    this.removeBasisFrom(sum);
    return sum;
  }

  /** Takes `normal` over, and drops the members whose λ it brings to 0. */
  add(normal: Float64Array): void {
    const column = this.removeBasisFrom(normal);
    const length = (column[this.basis.length] = lengthOf(normal));
    this.basis.push(normal.map((entry) => entry / length));
    this.columns.push(column);
    this.weights.push(0);
    for (;;) {
      const best = this.unconstrainedWeights();
      const reach = this.weights.map((weight, i) => (best[i] < 0 ? weight / (weight - best[i]) : 1));
      const step = Math.min(1, ...reach);
      this.weights = this.weights.map((weight, i) => weight + step * (best[i] - weight));
      if (!(step < 1)) return;
      this.drop(reach.indexOf(step));
    }
  }

  /** Returns the coordinates that it removed. A second round removes the first one's rounding. */
  private removeBasisFrom(vector: Float64Array): Float64Array {
    const coordinates = new Float64Array(vector.length + 1);
    for (let round = 0; round < 2; round++) {
      this.basis.forEach((axis, i) => {
        const coordinate = dot(axis, vector);
        addMultiple(vector, -coordinate, axis);
        coordinates[i] += coordinate;
      });
    }
    return coordinates;
  }

  private unconstrainedWeights(): number[] {
    const solved = this.basis.map((axis) => -dot(axis, this.total));
    for (let i = solved.length - 1; i >= 0; i--) {
      const column = this.columns[i];
      solved[i] /= column[i];
      for (let j = 0; j < i; j++) solved[j] -= column[j] * solved[i];
    }
    return solved;
  }

  /** Givens rotations make R triangular again. */
  private drop(member: number): void {
    const { basis, columns } = this;
    columns.splice(member, 1);
    this.weights.splice(member, 1);
    for (let i = member; i < columns.length; i++) {
      const length = Math.hypot(columns[i][i], columns[i][i + 1]);
      const [cos, sin] = [columns[i][i] / length, columns[i][i + 1] / length];
      const rotate = (first: Float64Array, at: number, second: Float64Array, secondAt: number): void => {
        const old = first[at];
        first[at] = cos * old + sin * second[secondAt];
        second[secondAt] = cos * second[secondAt] - sin * old;
      };
      for (let j = i; j < columns.length; j++) rotate(columns[j], i, columns[j], i + 1);
      for (let j = 0; j < this.total.length; j++) rotate(basis[i], j, basis[i + 1], j);
    }
    basis.pop();
  }
}

/** One direction for the inequalities that are not yet `isStrict`, and marks those that it makes strict. */
function nextDirection(inequalities: Inequalities, isStrict: Uint8Array): Float64Array | null {
  const { dimension, count } = inequalities;
  const total = new Float64Array(dimension);
  for (let index = 0; index < count; index++) if (!isStrict[index]) inequalities.addTo(index, total);

  let cursor = 0;
  const findBroken = (direction: Float64Array, tolerance: number): number => {
    let [worst, lowest] = [-1, -tolerance];
    for (let seen = 0; seen < count && (worst < 0 || seen % BLOCK > 0); seen++, cursor = (cursor + 1) % count) {
      const margin = isStrict[cursor] ? 0 : inequalities.margin(cursor, direction);
      if (margin < lowest) [worst, lowest] = [cursor, margin];
    }
    return worst;
  };

  const active = new ActiveSet(total);
  for (let step = 0; step < STEPS_PER_DIMENSION * dimension; step++) {
    const direction = active.shortestSum();
    if (!(lengthOf(direction) > SHORTEST_DIRECTION)) return null;
    const tolerance = TIE * lengthOf(direction) + ROUNDING * lengthOf(total);
    const broken = findBroken(direction, tolerance);
    if (broken < 0) {
      let isUseful = false;
      for (let index = 0; index < count; index++) {
        if (isStrict[index] || inequalities.margin(index, direction) <= tolerance) continue;
        isStrict[index] = 1;
        isUseful = true;
      }
      return isUseful ? direction : null;
    }
    const normal = new Float64Array(dimension);
    inequalities.addTo(broken, normal);
    active.add(normal);
  }
  return null;
}

/**
 * Directions that between them make strict every inequality that can be; none if none can. Each satisfies the
 * inequalities that those before it left as ties, so it satisfies all once large multiples of those are added.
 */
export function openDirections(inequalities: Inequalities): Float64Array[] {
  const isStrict = new Uint8Array(inequalities.count);
  const directions: Float64Array[] = [];
  while (directions.length < inequalities.dimension) {
    const direction = nextDirection(inequalities, isStrict);
    if (!direction) break;
    directions.push(direction);
  }
  return directions;
}
