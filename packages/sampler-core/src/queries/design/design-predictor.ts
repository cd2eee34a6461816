// The linear predictor of encoded rows: of one row, or of a weighted sum of rows, in every draw.
import { picked } from '../../math/coded.js';
import { addMultiple, mean } from '../../math/vectors.js';
import type { JointDraws } from '../joint-draws.js';
import { levelCount } from '../label-index.js';
import { addNewLevel } from '../linear-predictor.js';
import { LatentRows } from './latent-rows.js';
import { LevelSum } from './level-sum.js';
import type { FactorTerm, FixedTerm, RowDesign } from './row-design.js';

/** The sum of each coefficient's values over the rows of each level. A sum leaves it empty again. */
interface LevelTotals {
  totals: Float64Array;
  isMet: Uint8Array;
}

/** Some draws of some rows. */
interface Window {
  rows: Int32Array;
  from: number;
  width: number;
}

const MAX_UNSEEN_DRAWS = 2e7;

export class DesignPredictor {
  private readonly fixedMeans: Float64Array;
  /** Room for a row's values, for each factor. */
  private readonly values: number[][];
  private readonly levelTotals: LevelTotals[] = [];
  private readonly levelSum = new LevelSum();
  private readonly latent: LatentRows | null;
  private readonly unseen = new Map<string, Float32Array>();

  constructor(
    private readonly fit: JointDraws,
    readonly design: RowDesign,
  ) {
    this.fixedMeans = Float64Array.from(fit.fixed, (draws) => (draws ? mean(draws) : 0));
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

  /** `centre` of many rows, a term at a time. */
  centres(rows: Int32Array): Float64Array {
    const { design, latent, fixedMeans } = this;
    const centres = new Float64Array(rows.length);
    for (let i = 0; i < rows.length && (latent || design.offsets.length); i++)
      centres[i] = this.offset(rows[i]) + (latent?.centre(rows[i]) ?? 0);
    for (const { first, codes, values } of design.fixed)
      addMeans(rows, codes, values, fixedMeans.subarray(first), centres);
    for (const { factor, codes, values } of design.factors)
      values.forEach((own, r) => addMeans(rows, codes, own, this.fit.factors[factor].coefficients[r].mean, centres));
    return centres;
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
    this.levelSum.finish(target);
  }

  /**
   * As `addRow`, for many rows and only `width` draws from `from`. `target` is by row and then draw. A term at a time, so
   * that the processor can wait for several levels' draws at once.
   */
  addDraws(rows: Int32Array, from: number, width: number, target: Float64Array): void {
    const { fit, design, latent } = this;
    for (let i = 0; i < rows.length && (latent || design.offsets.length); i++) {
      const own = target.subarray(i * width, (i + 1) * width);
      addToAll(own, this.offset(rows[i]));
      latent?.addDraws(rows[i], from, own);
    }
    for (const term of design.fixed) addFixedDraws(term, fit.fixed, { rows, from, width }, target);
    for (const term of design.factors)
      for (let r = 0; r < term.values.length; r++) this.addLevelDraws(term, r, { rows, from, width }, target);
  }

  private addLevelDraws(term: FactorTerm, r: number, { rows, from, width }: Window, target: Float64Array): void {
    const { draws, unit } = this.fit.factors[term.factor].coefficients[r];
    const [{ count }, codes, values] = [this.fit, picked(term.codes, rows), term.values[r]];
    for (let i = 0; i < rows.length; i++) {
      const code = codes[i];
      const source = code < 0 ? this.unseenDraws(term, code, r) : draws;
      const start = from + (code < 0 ? 0 : code * count);
      const value = (code < 0 ? 1 : unit) * (values ? values[rows[i]] : 1);
      for (let k = 0; k < width; k++) target[i * width + k] += value * source[start + k];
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
    this.levelSum.finish(target);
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
    const met = listMet(codes, rows, unseen.length, isMet);
    for (let r = 0; r < width; r++)
      addByLevel(codes, rows, weights, values[r], totals.subarray(r * slots), unseen.length);
    const own = this.values[index];
    for (const slot of met) {
      for (let r = 0; r < width; r++) {
        own[r] = totals[r * slots + slot];
        totals[r * slots + slot] = 0;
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

  /** A seen level waits in `levelSum`. */
  private addLevel({ factor, unseen }: FactorTerm, code: number, values: number[], target: Float64Array): void {
    if (code < 0) return addNewLevel(this.fit, factor, unseen[-1 - code], values, target);
    const { coefficients } = this.fit.factors[factor];
    for (let r = 0; r < values.length; r++) this.levelSum.add(coefficients[r], code, values[r], target);
  }
}

function addToAll(target: Float64Array, value: number): void {
  for (let draw = 0; draw < target.length; draw++) target[draw] += value;
}

function addMeans(
  rows: Int32Array,
  codes: Int32Array | null,
  values: Float64Array | null,
  means: Float64Array,
  target: Float64Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const code = codes ? codes[rows[i]] : 0;
    if (code >= 0) target[i] += (values ? values[rows[i]] : 1) * means[code];
  }
}

/** The levels of `rows`, each once and counted from the unseen ones. It marks them in `isMet`. */
function listMet(codes: Int32Array, rows: Int32Array, unseen: number, isMet: Uint8Array): Int32Array {
  const met = new Int32Array(1 + Math.min(rows.length, isMet.length));
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const slot = (met[count] = codes[rows[i]] + unseen);
    count += 1 - isMet[slot];
    isMet[slot] = 1;
  }
  return met.subarray(0, count).sort();
}

function addByLevel(
  codes: Int32Array,
  rows: Int32Array,
  weights: Float64Array,
  values: Float64Array | null,
  totals: Float64Array,
  unseen: number,
): void {
  for (let i = 0; i < rows.length; i++) totals[codes[rows[i]] + unseen] += weights[i] * (values ? values[rows[i]] : 1);
}

function addFixedDraws(
  { first, codes, values }: FixedTerm,
  fixed: JointDraws['fixed'],
  { rows, from, width }: Window,
  target: Float64Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const code = codes ? codes[rows[i]] : 0;
    const draws = code < 0 ? null : fixed[first + code];
    const value = values ? values[rows[i]] : 1;
    if (draws) for (let k = 0; k < width; k++) target[i * width + k] += value * draws[from + k];
  }
}

function fixedTotals({ width, codes, values }: FixedTerm, rows: Int32Array, weights: Float64Array): Float64Array {
  const totals = new Float64Array(width);
  for (let i = 0; i < rows.length; i++) {
    const code = codes ? codes[rows[i]] : 0;
    if (code >= 0) totals[code] += weights[i] * (values ? values[rows[i]] : 1);
  }
  return totals;
}
