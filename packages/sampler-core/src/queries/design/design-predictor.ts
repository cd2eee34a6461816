// The linear predictor of encoded rows: of one row, or of a weighted sum of rows, in every draw.
import { addMultiple, mean } from '../../math/vectors.js';
import type { JointDraws } from '../joint-draws.js';
import { levelCount } from '../label-index.js';
import { addNewLevel, addSeenLevel } from '../linear-predictor.js';
import { LatentRows } from './latent-rows.js';
import type { FactorTerm, FixedTerm, RowDesign } from './row-design.js';

/** The sum of each coefficient's values over the rows of each level. A sum leaves it empty again. */
interface LevelTotals {
  totals: Float64Array;
  isMet: Uint8Array;
}

const MAX_UNSEEN_DRAWS = 2e7;

export class DesignPredictor {
  private readonly fixedMeans: number[];
  /** Room for a row's values, for each factor. */
  private readonly values: number[][];
  private readonly levelTotals: LevelTotals[] = [];
  private readonly latent: LatentRows | null;
  private readonly unseen = new Map<string, Float32Array>();

  constructor(
    private readonly fit: JointDraws,
    readonly design: RowDesign,
  ) {
    this.fixedMeans = fit.fixed.map((draws) => (draws ? mean(draws) : 0));
    this.latent = fit.latent && design.latent.length ? new LatentRows(fit, fit.latent, design.latent) : null;
    this.values = design.factors.map(({ values }) => values.map(() => 1));
  }

  /** The posterior mean; of a latent term, only roughly. */
  centre(row: number): number {
    const { fixed, factors } = this.design;
    let total = this.offset(row) + (this.latent?.centre(row) ?? 0);
    for (const { first, codes, values } of fixed) {
      const code = codes ? codes[row] : 0;
      if (code >= 0) total += (values ? values[row] : 1) * this.fixedMeans[first + code];
    }
    for (const { factor, codes, values } of factors) {
      const { coefficients } = this.fit.factors[factor];
      for (let r = 0; r < values.length && codes[row] >= 0; r++)
        total += (values[r]?.[row] ?? 1) * coefficients[r].mean[codes[row]];
    }
    return total;
  }

  /** Adds the row's draws to `target`. */
  addRow(row: number, target: Float64Array): void {
    const { offsets, fixed, factors } = this.design;
    if (offsets.length) addToAll(target, this.offset(row));
    this.latent?.addRow(row, 1, target);
    for (const { first, codes, values } of fixed) {
      const code = codes ? codes[row] : 0;
      if (code >= 0) this.addFixed(first + code, values ? values[row] : 1, target);
    }
    for (let index = 0; index < factors.length; index++) {
      const [term, values] = [factors[index], this.values[index]];
      for (let r = 0; r < values.length; r++) values[r] = term.values[r]?.[row] ?? 1;
      this.addLevel(term, term.codes[row], values, target);
    }
  }

  /** As `addRow`, for only the draws from `from` until `to`. */
  addDraws(row: number, from: number, to: number, target: Float64Array): void {
    const { fit, design } = this;
    const offset = this.offset(row);
    for (let draw = from; draw < to; draw++) target[draw] += offset;
    for (const { first, codes, values } of design.fixed) {
      const code = codes ? codes[row] : 0;
      const draws = code < 0 ? null : fit.fixed[first + code];
      const value = values ? values[row] : 1;
      if (draws) for (let draw = from; draw < to; draw++) target[draw] += value * draws[draw];
    }
    for (const term of design.factors) {
      const code = term.codes[row];
      for (let r = 0; r < term.values.length; r++) {
        const seen = fit.factors[term.factor].coefficients[r];
        const draws = code < 0 ? this.unseenDraws(term, code, r) : seen.draws;
        const start = code < 0 ? 0 : code * fit.count;
        const value = (code < 0 ? 1 : seen.unit) * (term.values[r]?.[row] ?? 1);
        for (let draw = from; draw < to; draw++) target[draw] += value * draws[start + draw];
      }
    }
  }

  /** Adds Σ weights[i] · (the draws of rows[i]) to `target`. Each effect's draws are read once, whatever its rows. */
  addSum(rows: Int32Array, weights: Float64Array, target: Float64Array): void {
    const { offsets, fixed, factors } = this.design;
    let offset = 0;
    for (let i = 0; i < rows.length && offsets.length; i++) offset += weights[i] * this.offset(rows[i]);
    addToAll(target, offset);
    this.latent?.addSum(rows, weights, target);
    for (const term of fixed)
      fixedTotals(term, rows, weights).forEach((total, code) => this.addFixed(term.first + code, total, target));
    factors.forEach((_, index) => this.addLevelSums(index, rows, weights, target));
  }

  private addLevelSums(index: number, rows: Int32Array, weights: Float64Array, target: Float64Array): void {
    const term = this.design.factors[index];
    const { codes, values, unseen } = term;
    const width = values.length;
    const slots = unseen.length + levelCount(this.fit.factors[term.factor].labels);
    const { totals, isMet } = (this.levelTotals[index] ??= {
      totals: new Float64Array(slots * width),
      isMet: new Uint8Array(slots),
    });
    const met: number[] = [];
    for (let i = 0; i < rows.length; i++) {
      const slot = codes[rows[i]] + unseen.length;
      if (!isMet[slot]) met.push(slot);
      isMet[slot] = 1;
      for (let r = 0; r < width; r++) totals[slot * width + r] += weights[i] * (values[r]?.[rows[i]] ?? 1);
    }
    const own = this.values[index];
    for (const slot of met) {
      for (let r = 0; r < width; r++) {
        own[r] = totals[slot * width + r];
        totals[slot * width + r] = 0;
      }
      isMet[slot] = 0;
      this.addLevel(term, slot - unseen.length, own, target);
    }
  }

  private unseenDraws(term: FactorTerm, code: number, coefficient: number): Float32Array {
    const key = `${term.factor} ${code} ${coefficient}`;
    const known = this.unseen.get(key);
    if (known) return known;
    if (this.unseen.size * this.fit.count > MAX_UNSEEN_DRAWS) this.unseen.clear();
    const exact = new Float64Array(this.fit.count);
    this.addLevel(
      term,
      code,
      term.values.map((_, r) => Number(r === coefficient)),
      exact,
    );
    const draws = new Float32Array(exact);
    this.unseen.set(key, draws);
    return draws;
  }

  private offset(row: number): number {
    let total = 0;
    for (const values of this.design.offsets) total += values[row];
    return total;
  }

  private addFixed(coefficient: number, value: number, target: Float64Array): void {
    const draws = this.fit.fixed[coefficient];
    if (draws && value !== 0) addMultiple(target, value, draws);
  }

  private addLevel({ factor, unseen }: FactorTerm, code: number, values: number[], target: Float64Array): void {
    if (code >= 0) addSeenLevel(this.fit, factor, code, values, target);
    else addNewLevel(this.fit, factor, unseen[-1 - code], values, target);
  }
}

function addToAll(target: Float64Array, value: number): void {
  for (let draw = 0; draw < target.length; draw++) target[draw] += value;
}

function fixedTotals({ width, codes, values }: FixedTerm, rows: Int32Array, weights: Float64Array): Float64Array {
  const totals = new Float64Array(width);
  for (let i = 0; i < rows.length; i++) {
    const code = codes ? codes[rows[i]] : 0;
    if (code >= 0) totals[code] += weights[i] * (values ? values[rows[i]] : 1);
  }
  return totals;
}
