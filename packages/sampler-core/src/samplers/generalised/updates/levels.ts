// Given all else a factor's levels are independent, so each has its own Metropolis step. The proposal is the Gaussian
// of one Newton step, N(a + P⁻¹(g − Qa), P⁻¹) with P = H + Q, which is the exact conditional for a Gaussian response.
import type { Kernels } from '../../../kernels/kernels.js';
import { applyPrecision } from '../../shared/covariance.js';
import {
  addInnerProducts,
  addLogDeterminant,
  combine,
  factorise,
  multiplyUpper,
  solveLower,
  solveUpper,
} from '../../shared/level-algebra.js';
import { applyChange, changeOf, sumByLevel } from '../rows.js';
import { acceptedVectors, type Chain, type FactorState, type LevelPoint } from '../state.js';

/** Where the likelihood is nearly linear a Newton step overshoots, and from there no proposal would be accepted. */
const MAX_DRIFT = 2;

/** Fills in a point's proposal, and its score ℓ − ½ aᵀQa. */
function prepareProposal(kernels: Kernels, { covariance }: FactorState, point: LevelPoint, maxDrift: number): void {
  const { effects, gradient, curvature, factor, drift, score } = point;
  factorise(kernels, curvature, covariance.precision, factor);
  applyPrecision(kernels, covariance, effects, drift);
  score.set(point.logLikelihood);
  addInnerProducts(kernels, -0.5, effects, drift, score);
  combine(kernels, gradient, -1, drift, drift);
  solveLower(kernels, factor, drift);
  solveUpper(kernels, factor, drift);
  if (maxDrift < Infinity) for (const levels of drift) kernels.clamp(maxDrift, levels);
}

function offerChange(chain: Chain, factor: number, maxDrift: number): void {
  const own = chain.state.factors[factor];
  combine(chain.kernels, own.current.effects, 1, own.change, own.offered.effects);
  sumByLevel(chain, factor, changeOf(chain.design.factors[factor].terms, own.change), own.offered, null);
  prepareProposal(chain.kernels, own, own.offered, maxDrift);
}

/** Keeps the offer of each level whose score rises by more than `threshold` says, and brings its sums along. */
function settle(chain: Chain, factor: number, threshold: (lane: number) => number): void {
  const { current, offered, change } = chain.state.factors[factor];
  const [from, to] = [offered, current].map(acceptedVectors);
  for (let i = 0; i < current.score.length; i++) {
    const gain = offered.score[i] - current.score[i];
    if (gain >= 0 || gain > threshold(i & 1))
      for (let vector = 0; vector < from.length; vector++) to[vector][i] = from[vector][i];
    else for (let r = 0; r < change.length; r++) change[r][i] = 0;
  }
  applyChange(chain, changeOf(chain.design.factors[factor].terms, change));
}

/** Needs the sums of the current point, and keeps them current. */
export function moveLevels(chain: Chain, factor: number): void {
  const { design, state, kernels, random } = chain;
  const own = state.factors[factor];
  const { current, offered, change, noise } = own;
  const maxDrift = design.likelihood.name === 'gaussian' ? Infinity : MAX_DRIFT;

  // Each score gains the log density of the proposal from that point to the other.
  prepareProposal(kernels, own, current, maxDrift);
  for (const levels of change) random.fillNormal(levels);
  addInnerProducts(kernels, -0.5, change, change, current.score);
  addLogDeterminant(kernels, current.factor, current.score);
  solveUpper(kernels, current.factor, change);
  combine(kernels, change, 1, current.drift, change);

  offerChange(chain, factor, maxDrift);
  combine(kernels, change, 1, offered.drift, noise);
  multiplyUpper(kernels, offered.factor, noise, noise);
  addInnerProducts(kernels, -0.5, noise, noise, offered.score);
  addLogDeterminant(kernels, offered.factor, offered.score);
  settle(chain, factor, (lane) => Math.log(random.uniform(lane)));
}

/** A Newton step of at most `reach` for the levels that it improves. */
export function climbLevels(chain: Chain, factor: number, reach: number): void {
  const own = chain.state.factors[factor];
  prepareProposal(chain.kernels, own, own.current, reach);
  own.change.forEach((levels, r) => levels.set(own.current.drift[r]));
  offerChange(chain, factor, reach);
  settle(chain, factor, () => 0);
}
