// Each row's density given the other rows. One row is held at a time, so memory does not grow as rows times draws.
import { isQuadratic } from '../../families/index.js';
import { variance } from '../../math/vectors.js';
import { DesignPredictor } from '../design/design-predictor.js';
import { TypicalDraw } from '../design/typical-draw.js';
import { meanAndSd } from '../intervals.js';
import { RowWorkspace } from '../row-workspace.js';
import { Block } from './block.js';
import { chooseLevels, type ChosenLevels } from './choose-levels.js';
import { IntegratedDensity } from './integrated.js';
import { shapeLimit, smoothLeaveOneOut } from './pareto.js';
import type { ScoringPlan } from './plan.js';

interface Stretch {
  plan: ScoringPlan;
  from: number;
  to: number;
  milliseconds: number;
}

interface Estimate {
  logDensity: number;
  isReliable: boolean;
  /** Whether there is no need to integrate more out. */
  isSettled: boolean;
}

/**
 * A row's leverage is the share of what is known of its linear predictor that the row itself supplies. For a Gaussian
 * it is also the true shape of the ratios' tail, which k̂ tends to understate.
 */
const NOTABLE_LEVERAGE = 0.2;
const HIGH_LEVERAGE = 0.5;
/** Curvature is taken over this many standard deviations to either side, to see where a flat density starts to fall. */
const REACH = 3;
const SPREAD_DRAWS = 100;
/** Log densities that vary more than this, once integrated, still lean on something that the row decides. */
const SETTLED_VARIANCE = 0.2;
/** Integrated densities vary little, so few draws do. More are used within these bounds on a block's rows times draws. */
const MIN_INTEGRATED_DRAWS = 200;
const WORK_OF_ALL_ROWS = 1_000_000;
const WORK_OF_A_RETRY = 4000;

class RowScorer {
  private readonly workspace: RowWorkspace;
  private readonly predictor: DesignPredictor;
  private readonly typical: TypicalDraw;
  private readonly integrated: IntegratedDensity;
  private readonly scratch: Float64Array;
  private readonly writeLogDensities: (value: number, target: Float64Array) => void;
  private readonly few = new Float64Array(SPREAD_DRAWS);

  constructor(private readonly plan: ScoringPlan) {
    const { fit, design } = plan;
    this.workspace = new RowWorkspace(fit);
    this.predictor = new DesignPredictor(fit, design);
    this.typical = new TypicalDraw(fit);
    this.scratch = new Float64Array(fit.count);
    const { predictive, row } = this.workspace;
    this.writeLogDensities =
      predictive.logDensities?.(row) ??
      ((value, target) => {
        for (let draw = 0; draw < target.length; draw++) target[draw] = predictive.logDensity(row, draw, value);
      });
    this.integrated = new IntegratedDensity(plan, this.predictor, isQuadratic(fit.model));
  }

  score(row: number): void {
    const { fit, design, scores } = this.plan;
    const spread = this.drawRow(row);
    const leverage = spread ** 2 * this.curvature(row, spread);
    const { logDensity, logMeanDensity, shape } = smoothLeaveOneOut(this.logDensities(row));
    const isReliable = shape <= shapeLimit(fit.count);
    let estimate: Estimate = { logDensity, isReliable, isSettled: isReliable && leverage <= HIGH_LEVERAGE };

    const work = WORK_OF_ALL_ROWS / design.rows;
    const near = leverage > NOTABLE_LEVERAGE ? chooseLevels(this.plan, row, spread, false) : null;
    if (near?.levels.length) estimate = this.integrate(near, spread, work);
    const wide = estimate.isSettled ? null : chooseLevels(this.plan, row, spread, true);
    if (wide?.levels.length && (!estimate.isReliable || wide.levels.length > (near?.levels.length ?? 0)))
      estimate = this.integrate(wide, spread, work + WORK_OF_A_RETRY);

    scores.leftOut[row] = estimate.logDensity;
    scores.leftIn[row] = logMeanDensity;
    scores.isUnreliable[row] = Number(!estimate.isReliable);
  }

  /** Puts the row in the workspace, and returns roughly the standard deviation of its linear predictor. */
  private drawRow(row: number): number {
    const draws = this.workspace.row;
    this.predictor.addRow(row, draws.predictor.fill(0));
    draws.size = this.plan.sizes?.[row] ?? 1;
    const { count } = this.plan.fit;
    for (let i = 0; i < SPREAD_DRAWS; i++) this.few[i] = draws.predictor[Math.floor((i * count) / SPREAD_DRAWS)];
    return meanAndSd(this.few).sd;
  }

  private logDensities(row: number): Float64Array {
    this.writeLogDensities(this.plan.values[row], this.scratch);
    return this.scratch;
  }

  /** The log density at the posterior mean, moved by each of `shifts`. */
  private profile(row: number, shifts: readonly number[]): number[] {
    const { sizes, values } = this.plan;
    const centre = this.predictor.centre(row);
    return shifts.map((shift) => this.typical.logDensity(centre + shift, sizes?.[row] ?? 1, values[row]));
  }

  private curvature(row: number, spread: number): number {
    const step = REACH * spread;
    const [below, centre, above] = this.profile(row, [-step, 0, step]);
    const curvature = (2 * centre - below - above) / step ** 2;
    return curvature > 0 && curvature < Infinity ? curvature : 0;
  }

  private integrate(chosen: ChosenLevels, spread: number, work: number): Estimate {
    const { frequencies } = this.plan.scores;
    const block = new Block(this.plan, chosen, (row) => (frequencies?.[row] ?? 1) * this.curvature(row, spread));
    const draws = Math.max(MIN_INTEGRATED_DRAWS, Math.floor(work / chosen.rows.length));
    const logDensities = this.integrated.logDensities(block, draws);
    const isSteady = variance(logDensities) <= SETTLED_VARIANCE;
    const { logDensity, shape } = smoothLeaveOneOut(logDensities);
    const isReliable = shape <= shapeLimit(logDensities.length);
    return { logDensity, isReliable, isSettled: isReliable && isSteady };
  }
}

/** Scores rows from `from` until `to`, or until `milliseconds` have passed. Returns the first that it has not scored. */
export function scoreRows({ plan, from, to, milliseconds }: Stretch): number {
  const scorer = new RowScorer(plan);
  const deadline = performance.now() + milliseconds;
  let row = from;
  while (row < to && (row === from || performance.now() < deadline)) scorer.score(row++);
  return row;
}
