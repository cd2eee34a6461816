// A row's density in each draw, with the levels that owe much to it integrated out.
//
// Along a block's line, let G(t) be the prior times the density of the block's other rows, and f(t) the row's own
// density. Given the other rows and all else in the draw, the row has the density ∫fG / ∫G.
import type { DesignPredictor } from '../design/design-predictor.js';
import { RowWorkspace } from '../row-workspace.js';
import type { Block } from './block.js';
import type { ScoringPlan } from './plan.js';
import { LineIntegral } from './quadrature.js';

export class IntegratedDensity {
  private readonly workspace: RowWorkspace;
  /** The draws of the linear predictor, for each row of the block. */
  private readonly predictors: Float64Array[] = [];
  private readonly withRow = new LineIntegral((t) => this.logOthers(t) + this.logDensity(0, t));
  private readonly withoutRow = new LineIntegral((t) => this.logOthers(t));
  private block!: Block;
  private draw = 0;

  /** `isQuadratic` says that the log density is quadratic in the linear predictor, which gives a closed form. */
  constructor(
    private readonly plan: ScoringPlan,
    private readonly predictor: DesignPredictor,
    private readonly isQuadratic: boolean,
  ) {
    this.workspace = new RowWorkspace(plan.fit);
  }

  /** In about `wanted` evenly spaced draws. */
  logDensities(block: Block, wanted: number): Float64Array {
    const { count } = this.plan.fit;
    this.block = block;
    block.rows.forEach((row, k) =>
      this.predictor.addRow(row, (this.predictors[k] ??= new Float64Array(count)).fill(0)),
    );
    this.withRow.reset();
    this.withoutRow.reset();

    const logDensities = new Float64Array(Math.min(count, wanted));
    for (let index = 0; index < logDensities.length; index++) {
      this.draw = Math.floor((index * count) / logDensities.length);
      block.aim(this.draw);
      // Given all rows, t has a precision of vᵀ(Σ⁻¹ + C)v = z · v.
      const width = 1 / Math.sqrt(block.moves[0]);
      const integrated = !(width < Infinity) ? NaN : this.isQuadratic ? this.closedForm(width) : this.quadrature(width);
      // Where the levels' standard deviation is next to 0, there is nothing to integrate.
      logDensities[index] = Number.isFinite(integrated) ? integrated : this.logDensity(0, 0);
    }
    return logDensities;
  }

  /** Three points give each quadratic, in units of `width`. */
  private closedForm(width: number): number {
    const others = this.logOthers(0);
    const above = this.logOthers(width);
    const below = this.logOthers(-width);
    const own = this.logDensity(0, 0);
    const ownAbove = this.logDensity(0, width);
    const ownBelow = this.logDensity(0, -width);
    const slope = (above - below) / 2;
    const precision = 2 * others - above - below;
    const jointSlope = slope + (ownAbove - ownBelow) / 2;
    const jointPrecision = precision + 2 * own - ownAbove - ownBelow;
    return own + (jointSlope ** 2 / jointPrecision - slope ** 2 / precision - Math.log(jointPrecision / precision)) / 2;
  }

  private quadrature(width: number): number {
    const { rows, priorPull, priorPrecision } = this.block;
    const isAlone = rows.length === 1 && this.copiesOf(0) === 0;
    const logOthers = isAlone
      ? (priorPull ** 2 / priorPrecision + Math.log((2 * Math.PI) / priorPrecision)) / 2
      : this.withoutRow.logIntegral(width);
    return this.withRow.logIntegral(width) - logOthers;
  }

  /** log G(t) */
  private logOthers(t: number): number {
    const { rows, priorPull, priorPrecision } = this.block;
    let total = -t * (priorPull + 0.5 * priorPrecision * t);
    for (let k = 0; k < rows.length; k++) {
      const copies = this.copiesOf(k);
      if (copies > 0) total += copies * this.logDensity(k, t);
    }
    return total;
  }

  /** Of a row that stands for several, only one is left out. */
  private copiesOf(k: number): number {
    const { frequencies } = this.plan.scores;
    return (frequencies ? frequencies[this.block.rows[k]] : 1) - Number(k === 0);
  }

  private logDensity(k: number, t: number): number {
    const { row, predictive } = this.workspace;
    const { draw, block, plan } = this;
    row.predictor[draw] = this.predictors[k][draw] + t * block.moves[k];
    row.size = plan.sizes ? plan.sizes[block.rows[k]] : 1;
    return predictive.logDensity(row, draw, plan.values[block.rows[k]]);
  }
}
