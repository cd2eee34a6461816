// The curve along which a factor's covariance moves, with its levels carried along.
//
// Under the surrogate a level is N(P⁻¹h, P⁻¹), with P = H̃ + Q = LLᵀ and h its pull from everything else. The curve holds
// z = Lᵀa − L⁻¹h fixed while Q changes. Levels with much data then stay put, and those with little stretch with σ. Were
// the likelihood Gaussian, the density along it would be the one with the levels integrated out.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { applyPrecision, refreshPrecision } from '../../shared/covariance.js';
import {
  addInnerProducts,
  addLogDeterminant,
  addSymmetricProduct,
  combine,
  factorise,
  multiplyUpper,
  solveLower,
  solveUpper,
} from '../../shared/level-algebra.js';
import { ALL_ROWS, applyChange, changeOf, totalLogLikelihood, type Change } from '../rows.js';
import type { Chain, FactorState } from '../state.js';
import { sumSurrogateSlopes } from '../surrogate.js';
import { addLocationPrior } from './location-prior.js';

export class CovarianceCurve {
  private readonly own: FactorState;
  private readonly change: Change;
  private readonly logLikelihood = new Float64Array(LANES);
  private readonly logDensity = new Float64Array(LANES);

  /** Needs the sums of the current point. */
  constructor(
    private readonly chain: Chain,
    private readonly factor: number,
    movesIntercept: boolean,
  ) {
    const { design, state, kernels } = chain;
    this.own = state.factors[factor];
    const { current, surrogate, covariance, pull, noise, change } = this.own;
    const levelChange = changeOf(design.factors[factor].terms, change);
    this.change = movesIntercept ? [[ALL_ROWS, state.interceptChange], ...levelChange] : levelChange;
    state.interceptChange.fill(0);

    sumSurrogateSlopes(chain, factor, pull);
    addSymmetricProduct(kernels, 1, surrogate.curvature, current.effects, pull);
    factorise(kernels, surrogate.curvature, covariance.precision, current.factor);
    multiplyUpper(kernels, current.factor, current.effects, noise);
    current.drift.forEach((levels, r) => levels.set(pull[r]));
    solveLower(kernels, current.factor, current.drift);
    combine(kernels, noise, -1, current.drift, noise);
    kernels.sumTerm(ALL_ROWS, 0, current.logLikelihood, state.total.fill(0));
    this.logLikelihood.set(state.total);
  }

  /**
   * The log density at the present covariance and `interceptChange`, less the covariance's own prior. With `hasMoved`
   * false the point is that of the call before, or the start, and the rows are not read again.
   */
  evaluate(hasMoved: boolean): Lanes {
    const { design, state, kernels } = this.chain;
    const { current, offered, surrogate, covariance, pull, noise, change } = this.own;
    refreshPrecision(covariance);
    factorise(kernels, surrogate.curvature, covariance.precision, offered.factor);
    offered.effects.forEach((levels, r) => {
      levels.set(pull[r]);
      kernels.addMultiple(-1, state.interceptChange, surrogate.interceptCross[r], levels);
    });
    solveLower(kernels, offered.factor, offered.effects);
    combine(kernels, offered.effects, 1, noise, offered.effects);
    solveUpper(kernels, offered.factor, offered.effects);
    combine(kernels, offered.effects, -1, current.effects, change);

    // Minus the log density of each level: ½ aᵀQa + log|L|.
    const cost = offered.score.fill(0);
    applyPrecision(kernels, covariance, offered.effects, offered.drift);
    addInnerProducts(kernels, 0.5, offered.effects, offered.drift, cost);
    addLogDeterminant(kernels, offered.factor, cost);
    if (design.likelihood.name === 'gaussian') this.subtractQuadraticGain(cost);
    else if (hasMoved) this.logLikelihood.set(totalLogLikelihood(this.chain, this.change));

    kernels.sumTerm(ALL_ROWS, 0, cost, state.total.fill(0));
    const { levels } = design.factors[this.factor];
    for (let lane = 0; lane < LANES; lane++) {
      this.logDensity[lane] =
        this.logLikelihood[lane] + levels * covariance.halfLogDeterminant[lane] - state.total[lane];
    }
    addLocationPrior(this.chain, this.logDensity, { move: state.interceptChange });
    return this.logDensity;
  }

  /** Moves the chain to the point that was evaluated last. */
  commit(): void {
    const { fixed, interceptChange } = this.chain.state;
    this.own.current.effects.forEach((levels, r) => levels.set(this.own.offered.effects[r]));
    for (let lane = 0; lane < LANES; lane++) fixed.values[lane] += interceptChange[lane];
    applyChange(this.chain, this.change);
  }

  /** A Gaussian log likelihood changes by exactly gᵀΔ − ½ ΔᵀHΔ, so it needs no pass over the rows. */
  private subtractQuadraticGain(cost: Lanes): void {
    const { kernels } = this.chain;
    const { current, offered, change } = this.own;
    offered.drift.forEach((levels, r) => levels.set(current.gradient[r]));
    addSymmetricProduct(kernels, -0.5, current.curvature, change, offered.drift);
    addInnerProducts(kernels, -1, change, offered.drift, cost);
  }
}
