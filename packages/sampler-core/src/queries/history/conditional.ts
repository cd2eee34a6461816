// Draws some coefficients given a history and the rest of one joint draw: a small regression with a normal prior.
import { triangle } from '../../math/packed.js';
import { addGram, factorise, solve, solveBackwards } from '../../math/small-systems.js';
import { addMultiple, dot } from '../../math/vectors.js';
import { seededRandom } from '../../random/seeded.js';
import type { Likelihood } from './likelihood.js';

const MAX_NEWTON_STEPS = 60;
const MAX_HALVINGS = 50;
/** Twice the rise in the log posterior that a Newton step still promises. */
const CLOSE_ENOUGH = 1e-3;
const REFINEMENTS = 5;

export class Conditional {
  /** By coefficient and then row. The caller fills these four for each draw. */
  readonly covariates: Float64Array[];
  readonly offsets: Float64Array;
  readonly priorCentre: Float64Array;
  readonly priorPrecision: Float64Array;
  private readonly random = seededRandom(1);
  private readonly rows: Record<'predictors' | 'slopes' | 'weights', Float64Array>;
  private readonly points: Record<'mode' | 'step' | 'trial' | 'away' | 'pull', Float64Array>;
  private readonly hessian: Float64Array;
  private readonly factor: Float64Array;
  private readonly priorFactor: Float64Array;

  /** For the first `drawn` coefficients the prior's mean is not known, and `priorCentre` is a draw from the prior. */
  constructor(
    private readonly likelihood: Likelihood,
    rows: number,
    private readonly size: number,
    private readonly drawn: number,
  ) {
    const byRow = (): Float64Array => new Float64Array(rows);
    const point = (): Float64Array => new Float64Array(size);
    const matrix = (): Float64Array => new Float64Array(triangle(size));
    this.covariates = Array.from({ length: size }, byRow);
    [this.offsets, this.priorCentre] = [byRow(), point()];
    [this.priorPrecision, this.hessian, this.factor, this.priorFactor] = [matrix(), matrix(), matrix(), matrix()];
    this.rows = { predictors: byRow(), slopes: byRow(), weights: byRow() };
    this.points = { mode: point(), step: point(), trial: point(), away: point(), pull: point() };
  }

  /** Turns standard normal `noise` into the coefficients, in place. */
  draw(draw: number, noise: Float64Array): void {
    this.findMode(draw);
    if (this.drawn > 0) this.withoutPriorNoise(noise);
    else solveBackwards(this.factor, noise);
    if (this.drawn === 0 && !this.likelihood.isQuadratic) this.refine(draw, noise);
    addMultiple(noise, 1, this.points.mode);
  }

  /** It leaves its gradient in `pull`. */
  private logPrior(point: Float64Array): number {
    const { priorCentre: centre, priorPrecision: precision, size } = this;
    const { pull } = this.points;
    pull.fill(0);
    for (let r = 0, entry = 0; r < size; r++) {
      for (let c = 0; c <= r; c++, entry++) {
        pull[r] += precision[entry] * (centre[c] - point[c]);
        if (c < r) pull[c] += precision[entry] * (centre[r] - point[r]);
      }
    }
    return 0.5 * (dot(pull, point) - dot(pull, centre));
  }

  private predictorsAt(point: Float64Array): Float64Array {
    const { predictors } = this.rows;
    predictors.set(this.offsets);
    for (let r = 0; r < this.size; r++) if (point[r] !== 0) addMultiple(predictors, point[r], this.covariates[r]);
    return predictors;
  }

  private logLikelihood(draw: number, point: Float64Array): number {
    const predictors = this.predictorsAt(point);
    let total = 0;
    for (let row = 0; row < predictors.length; row++) total += this.likelihood.logDensity(row, draw, predictors[row]);
    return total;
  }

  private logPosterior(draw: number, point: Float64Array): number {
    return this.logPrior(point) + this.logLikelihood(draw, point);
  }

  /** Newton's method. A row whose log density is convex where it stands, as in a heavy tail, adds no curvature. */
  private findMode(draw: number): void {
    const { likelihood, covariates, hessian, factor, size } = this;
    const { slopes, weights } = this.rows;
    const { mode, step, trial, pull } = this.points;
    mode.set(this.priorCentre);
    for (let round = 0; round < MAX_NEWTON_STEPS; round++) {
      const predictors = this.predictorsAt(mode);
      let height = this.logPrior(mode);
      for (let row = 0; row < predictors.length; row++) {
        height += likelihood.differentiate(row, draw, predictors[row]);
        slopes[row] = likelihood.slope;
        weights[row] = Math.max(0, likelihood.curvature);
      }
      hessian.set(this.priorPrecision);
      addGram(covariates, weights, hessian);
      factor.set(hessian);
      for (let r = 0; r < size; r++) step[r] = pull[r] += dot(covariates[r], slopes);
      solve(factorise(factor, size), step);
      if (likelihood.isQuadratic || !(dot(step, pull) > CLOSE_ENOUGH)) return void addMultiple(mode, 1, step);

      for (let halvings = 0; ; halvings++) {
        if (halvings === MAX_HALVINGS) return;
        trial.set(mode);
        if (this.logPosterior(draw, addMultiple(trial, 0.5 ** halvings, step)) > height) break;
      }
      mode.set(trial);
    }
  }

  /** A centre that is a draw gives the mode the variance H⁻¹PH⁻¹, so the noise is left with H⁻¹(H − P)H⁻¹. */
  private withoutPriorNoise(noise: Float64Array): void {
    const { hessian, priorPrecision, size } = this;
    hessian.set(priorPrecision);
    hessian.fill(0, 0, triangle(this.drawn));
    addGram(this.covariates, this.rows.weights, hessian);
    factorise(hessian, size);
    for (let r = size - 1; r >= 0; r--) {
      let total = 0;
      for (let c = 0, row = triangle(r); c <= r; c++) total += hessian[row + c] * noise[c];
      noise[r] = total;
    }
    solve(this.factor, noise);
  }

  /** Steps that keep the exact posterior, from the mode plus `shift`. */
  private refine(draw: number, shift: Float64Array): void {
    this.priorFactor.set(this.priorPrecision);
    factorise(this.priorFactor, this.size);
    for (let step = 0; step < REFINEMENTS; step++) {
      this.slice(draw, shift);
      this.jump(draw, shift);
    }
  }

  /** A proposal from the prior. It reaches where the likelihood levels off far from the mode, as with inflated zeros. */
  private jump(draw: number, shift: Float64Array): void {
    const { random, size } = this;
    const { mode, away, trial } = this.points;
    for (let r = 0; r < size; r++) {
      trial[r] = mode[r] + shift[r];
      away[r] = random.normal();
    }
    addMultiple(solveBackwards(this.priorFactor, away), 1, this.priorCentre);
    if (this.logLikelihood(draw, away) - this.logLikelihood(draw, trial) > Math.log(random.uniform()))
      shift.set(addMultiple(away, -1, mode));
  }

  /** The log of the posterior over its normal approximation, at the mode plus `shift`. */
  private excess(draw: number, shift: Float64Array): number {
    const { hessian, size } = this;
    const { mode, trial } = this.points;
    let square = 0;
    for (let r = 0, entry = 0; r < size; r++) {
      trial[r] = mode[r] + shift[r];
      for (let c = 0; c <= r; c++) square += (c < r ? 1 : 0.5) * hessian[entry++] * shift[r] * shift[c];
    }
    return this.logPosterior(draw, trial) + square;
  }

  /** An elliptical slice step about the normal approximation, which brings in the skew that it lacks. */
  private slice(draw: number, shift: Float64Array): void {
    const { random, size } = this;
    const { away, step: proposal } = this.points;
    for (let r = 0; r < size; r++) away[r] = random.normal();
    solveBackwards(this.factor, away);
    const level = this.excess(draw, shift) + Math.log(random.uniform());
    let angle = 2 * Math.PI * random.uniform();
    for (let tries = 0, low = angle - 2 * Math.PI, high = angle; tries < MAX_HALVINGS; tries++) {
      addMultiple(addMultiple(proposal.fill(0), Math.cos(angle), shift), Math.sin(angle), away);
      if (this.excess(draw, proposal) > level) return shift.set(proposal);
      if (angle < 0) low = angle;
      else high = angle;
      angle = low + (high - low) * random.uniform();
    }
  }
}
