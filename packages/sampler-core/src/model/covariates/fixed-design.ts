// The design C = XA of the fixed effects, well conditioned whatever the units of X, so that β = Aγ.
//
// Indicators stay as they are, which keeps them sparse. Each other column is replaced by what is left of it after the
// columns before it, scaled to a mean square of 1. That centres it, and shows whether anything is left at all. A row counts
// as often as its frequency says.
import { jointCodes, recoded, subtractByCode, sumByCode } from '../../math/coded.js';
import { addMultiple, divided, dot } from '../../math/vectors.js';
import { ModelError } from '../../messages/errors.js';
import { observationsIn, repeatedDot, repeatedWeights, type Frequencies } from '../frequencies.js';

/** A run of columns of which each row has at most one: column start + codes[row], unless the code is −1. */
export interface ColumnSet {
  start: number;
  width: number;
  /** Null where every row has the run's one column. */
  codes: Int32Array | null;
  /** Null where every entry is 1. */
  values: Float64Array | null;
}

/** Rounding leaves this much of a column that is exactly collinear. */
const ROUNDING = 1e-12;
/** A file with seven digits leaves this much. */
const PRINTING = 1e-7;

export class FixedDesign {
  readonly sets: ColumnSet[] = [];
  readonly names: string[] = [];
  /** Columns that were left out, each as the sum of others that it is. */
  readonly dropped = new Map<string, { name: string; weight: number }[]>();
  /** The columns of A. */
  private readonly mixtures: Float64Array[] = [];
  /** The Cholesky factor of the indicators' Gram matrix, by rows. */
  private readonly factor: Float64Array[] = [];

  private readonly observations: number;

  constructor(
    private readonly rows: number,
    private readonly frequencies: Frequencies,
  ) {
    this.observations = observationsIn(rows, frequencies);
  }

  get width(): number {
    return this.names.length;
  }

  /** All indicators come before the first numeric column. With `mayDrop`, a redundant one is left out and not refused. */
  addIndicators(names: readonly string[], codes: Int32Array | null, mayDrop = false): void {
    const start = this.width;
    const set = { start, width: names.length, codes, values: null };
    this.sets.push(set);
    const counts = names.map(() => new Float64Array(start + names.length));
    for (const other of this.sets) {
      const joint = jointCodes(codes, other.codes, other.width);
      const together = sumByCode(this.rows, joint, names.length * other.width, this.frequencies);
      counts.forEach((own, index) =>
        own.set(together.subarray(index * other.width, (index + 1) * other.width), other.start),
      );
    }
    const places = names.map((name, index) => {
      const count = counts[index][start + index];
      // No row has two indicators of one run.
      const row = this.forward(counts[index].fill(0, start));
      const left = count - dot(row, row);
      if (left <= 1e-9 * count) {
        this.leaveOut(name, this.backward(row), count, mayDrop);
        return -1;
      }
      this.factor.push(Float64Array.of(...row, Math.sqrt(left)));
      this.mixtures.push(new Float64Array(this.width + 1).fill(1, -1));
      return this.names.push(name) - 1 - start;
    });
    set.width = this.width - start;
    if (set.width === 0) this.sets.pop();
    else if (codes && set.width < names.length) set.codes = recoded(codes, Int32Array.from(places));
  }

  /** Takes `values` over. */
  addNumeric(name: string, values: Float64Array, mayDrop = false): void {
    const squares = repeatedDot(values, values, this.frequencies);
    if (!(squares < 1e200) || (squares < 1e-200 && values.some((value) => value !== 0))) {
      throw new ModelError(
        'out_of_range',
        `The values of ${name} are too large or too small to compute with. Change their units.`,
        ['formula'],
      );
    }
    const explained = this.removeFrom(values);
    const left = repeatedDot(values, values, this.frequencies);
    const numeric = explained.subarray(this.factor.length);
    const centredSquares = left + this.observations * dot(numeric, numeric);
    if (left <= Math.max(ROUNDING ** 2 * squares, PRINTING ** 2 * centredSquares))
      return this.leaveOut(name, explained, squares, mayDrop);

    const size = Math.sqrt(left / this.observations);
    divided(values, size, values);
    this.sets.push({ start: this.width, width: 1, codes: null, values });
    this.mixtures.push(Float64Array.of(...this.toCoefficients(explained).map((weight) => -weight / size), 1 / size));
    this.names.push(name);
  }

  /** Subtracts from `values` their least-squares fit Cγ, and returns γ. A second round removes the first one's rounding. */
  removeFrom(values: Float64Array): Float64Array {
    const { frequencies } = this;
    const total = new Float64Array(this.width);
    const indicators = this.sets.filter((set) => !set.values);
    for (let round = 0; round < 2; round++) {
      const sums = new Float64Array(this.factor.length);
      const repeated = repeatedWeights(values, frequencies);
      for (const { start, width, codes } of indicators) sums.set(sumByCode(this.rows, codes, width, repeated), start);
      const fitted = this.backward(this.forward(sums));
      fitted.forEach((weight, column) => (total[column] += weight));
      for (const { start, codes } of indicators) subtractByCode(values, codes, fitted.subarray(start));
      for (const { start, values: column } of this.sets) {
        if (!column) continue;
        const weight = repeatedDot(column, values, frequencies) / this.observations;
        addMultiple(values, -weight, column);
        total[start] += weight;
      }
    }
    return total;
  }

  /** The row of A that gives a coefficient from γ. */
  rowOf(coefficient: number): Float64Array {
    return Float64Array.from(this.mixtures, (mixture) => mixture.at(coefficient) ?? 0);
  }

  /** The root mean square of what the other columns of X leave of this one: 1/√(N (XᵀX)⁻¹ᵢᵢ). */
  ownSpread(coefficient: number): number {
    const row = this.rowOf(coefficient);
    const [indicator, numeric] = [this.forward(row), row.subarray(this.factor.length)];
    return 1 / Math.sqrt(this.observations * dot(indicator, indicator) + dot(numeric, numeric));
  }

  private toCoefficients(internal: Float64Array): Float64Array {
    const coefficients = new Float64Array(internal.length);
    this.mixtures.forEach((mixture, column) =>
      addMultiple(coefficients.subarray(0, mixture.length), internal[column], mixture),
    );
    return coefficients;
  }

  private forward(vector: Float64Array): Float64Array {
    const solved = new Float64Array(this.factor.length);
    this.factor.forEach((row, i) => (solved[i] = (vector[i] - dot(row.subarray(0, i), solved)) / row[i]));
    return solved;
  }

  private backward(vector: Float64Array): Float64Array {
    const solved = vector.slice();
    for (let i = solved.length - 1; i >= 0; i--) {
      solved[i] /= this.factor[i][i];
      for (let j = 0; j < i; j++) solved[j] -= this.factor[i][j] * solved[i];
    }
    return solved;
  }

  private leaveOut(name: string, explained: Float64Array, squares: number, mayDrop: boolean): void {
    const weights = this.toCoefficients(explained);
    const partners = this.names.filter(
      (_, index) => Math.abs(weights[index]) * this.ownSpread(index) > 1e-9 * Math.sqrt(squares / this.observations),
    );
    if (mayDrop) {
      const sum = partners.map((partner) => ({ name: partner, weight: weights[this.names.indexOf(partner)] }));
      this.dropped.set(name, sum);
      return;
    }
    const cause =
      squares === 0
        ? 'is 0 in every row used'
        : `is collinear with ${partners.join(', ')}: in the rows used it can be computed from them`;
    throw new ModelError(
      'collinear_covariate',
      `${name} ${cause}, so the data cannot give it an effect of its own. Remove its term from the formula.`,
      ['formula'],
    );
  }
}
