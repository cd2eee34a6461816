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
