// The latent term of encoded rows.
import type { JointDraws } from '../joint-draws.js';
import { addProduct, type LatentDraws } from '../latent/draws.js';
import { addLatent, type LevelVector } from '../latent/vectors.js';
import { vectorOf } from '../linear-predictor.js';
import type { RowLevels } from './row-design.js';

/** A centre only says where to straighten a curve, so a few draws will do. */
const CENTRE_DRAWS = 16;
/** Of each side. Past this many, a new level's vector is made again whenever it is needed. */
const MAX_KEPT_VECTORS = 1000;

export class LatentRows {
  private readonly newVectors = [0, 1].map(() => new Map<number, LevelVector>());
  /** By row with a new level: the mean that `addLatent` takes out. */
  private readonly shifts = new Map<number, number>();
  private readonly room: Float64Array;

  constructor(
    private readonly fit: JointDraws,
    private readonly latent: LatentDraws,
    private readonly sides: readonly RowLevels[],
  ) {
    this.room = new Float64Array(Math.min(fit.count, CENTRE_DRAWS));
  }

  centre(row: number): number {
    if (this.sides.some(({ codes }) => codes[row] < 0)) return 0;
    return addProduct(this.latent, this.vectorOf(0, row).draws, this.vectorOf(1, row).draws, this.room);
  }

  addRow(row: number, weight: number, target: Float64Array): void {
    addLatent(this.latent, this.vectorOf(0, row), this.vectorOf(1, row), target, weight);
  }

  /** As `addRow` with a weight of 1, for as many draws from `from` as `target` holds. */
  addDraws(row: number, from: number, target: Float64Array): void {
    const { latent, fit } = this;
    const [left, right] = [this.vectorOf(0, row), this.vectorOf(1, row)];
    addProduct(latent, left.draws.subarray(from * latent.rank), right.draws.subarray(from * latent.rank), target);
    if (!left.isNew && !right.isNew) return;
    const shift = this.shifts.get(row) ?? addProduct(latent, left.draws, right.draws, new Float64Array(fit.count));
    this.shifts.set(row, shift);
    for (let draw = 0; draw < target.length; draw++) target[draw] -= shift;
  }

  /** A row that is listed many times is read once. */
  addSum(rows: Int32Array, weights: Float64Array, target: Float64Array): void {
    const totals = new Map<number, number>();
    rows.forEach((row, i) => totals.set(row, (totals.get(row) ?? 0) + weights[i]));
    for (const [row, weight] of totals) this.addRow(row, weight, target);
  }

  private vectorOf(side: number, row: number): LevelVector {
    const [{ codes, unseen }, kept] = [this.sides[side], this.newVectors[side]];
    const code = codes[row];
    const vector = kept.get(code) ?? vectorOf(this.fit, this.latent, side, code < 0 ? unseen[-1 - code] : code);
    if (code < 0 && kept.size < MAX_KEPT_VECTORS) kept.set(code, vector);
    return vector;
  }
}
