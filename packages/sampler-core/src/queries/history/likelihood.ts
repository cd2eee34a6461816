// The likelihood of a history's rows. All of it comes from the density that the family declares.
import { categoryValues } from '../../families/cumulative.js';
import { familyNamed, isQuadratic } from '../../families/index.js';
import type { JointDraws } from '../joint-draws.js';
import { RowWorkspace } from '../row-workspace.js';
import type { Observations } from './rows.js';

/** For finite differences, in units of the residual's scale if there is one. */
const STEP = 1e-3;

export class Likelihood {
  /** Whether the log density is a parabola in the linear predictor, so that one Newton step is exact. */
  readonly isQuadratic: boolean;
  /** What `differentiate` found: the first derivative, and minus the second. */
  slope = 0;
  curvature = 0;
  private readonly workspace: RowWorkspace;
  private readonly scales: Float64Array | undefined;

  constructor(
    private readonly fit: JointDraws,
    private readonly observations: Observations,
  ) {
    const { parameters } = familyNamed(fit.model.family);
    this.isQuadratic = isQuadratic(fit.model);
    this.workspace = new RowWorkspace(fit);
    this.scales = fit.parameters.find((_, index) => parameters[index].defaultPrior === null);
  }

  logDensity(row: number, draw: number, predictor: number, value = this.observations.values[row]): number {
    const { workspace, observations } = this;
    workspace.row.predictor[draw] = predictor;
    workspace.row.size = observations.sizes?.[row] ?? 1;
    return (observations.frequencies?.[row] ?? 1) * workspace.predictive.logDensity(workspace.row, draw, value);
  }

  /** Returns the log density. */
  differentiate(row: number, draw: number, predictor: number, value = this.observations.values[row]): number {
    const step = (this.isQuadratic ? 1 : STEP) * (this.scales?.[draw] ?? 1);
    const below = this.logDensity(row, draw, predictor - step, value);
    const above = this.logDensity(row, draw, predictor + step, value);
    const centre = this.logDensity(row, draw, predictor, value);
    this.slope = (above - below) / (2 * step);
    this.curvature = (2 * centre - above - below) / (step * step);
    return centre;
  }

  /** The curvature of a row like this one with a simulated response. Its mean is the Fisher information. */
  simulatedCurvature(row: number, draw: number, predictor: number, random: () => number): number {
    const { row: draws, predictive } = this.workspace;
    const { categories } = this.fit.model;
    draws.predictor[draw] = predictor;
    draws.size = this.observations.sizes?.[row] ?? 1;
    const simulated = predictive.simulator(draws, random)(draw);
    this.differentiate(row, draw, predictor, categories ? categoryValues(categories).indexOf(simulated) : simulated);
    return this.curvature;
  }
}
