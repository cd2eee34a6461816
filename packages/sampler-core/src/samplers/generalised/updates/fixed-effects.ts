// Moves γ while one factor's levels give way by −P⁻¹G̃δ, with P = H̃ + Q. Were the likelihood Gaussian, this would be
// the collapsed sampler's draw of γ with those levels integrated out.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { applyPrecision } from '../../shared/covariance.js';
import { addInnerProducts, combine, factorise, solveLower, solveUpper } from '../../shared/level-algebra.js';
import { langevinMove, type Mode } from '../langevin.js';
import { ALL_ROWS, applyChange, changeOf, sumByLevel, type Change } from '../rows.js';
import { acceptedVectors, type Chain, type LevelPoint } from '../state.js';
import { addLocationPrior } from './location-prior.js';

/** V = L⁻¹G̃, and S = XᵀW̃X + Λ − VᵀV. L is left in the current point's `factor`. */
function collapseLevels({ design, state, kernels }: Chain, factor: number): void {
  const { pattern } = design.factors[factor];
  const { covariance, surrogate, current, whitenedCross, entries } = state.factors[factor];
  const { gram, langevin } = state.fixed;
  factorise(kernels, surrogate.curvature, covariance.precision, current.factor);
  kernels.addScaled(gram, 1, design.fixed.priorSystem, langevin.matrix);
  const ones = current.score.fill(1);
  whitenedCross.forEach((whitened, r) => {
    let rest = surrogate.cross[r];
    for (let c = 0; c < r; c++, rest = whitened) {
      kernels.scaleGroups(pattern.starts, current.factor[triangle(r) + c], whitenedCross[c], entries);
      kernels.addScaled(rest, -1, entries, whitened);
    }
    kernels.scaleGroups(pattern.starts, current.factor[triangle(r) + r], rest, whitened);
    kernels.subtractOuterProducts(pattern, whitened, ones, langevin.system);
  });
}

/** Sets the levels' change to −L⁻ᵀVδ, and returns the whole change of the linear predictor. */
function giveWay({ design, state, kernels }: Chain, factor: number): Change {
  const { pattern, entryLevels, terms } = design.factors[factor];
  const { current, offered, change, whitenedCross, entries } = state.factors[factor];
  const { move } = state.fixed.langevin;
  change.forEach((levels, r) => {
    kernels.pick(pattern.columns, move, entries);
    kernels.multiply(entries, whitenedCross[r], entries);
    kernels.sumTerm(entryLevels, 0, entries, levels.fill(0));
    kernels.addScaled(levels, -2, levels, levels);
  });
  solveUpper(kernels, current.factor, change);
  combine(kernels, current.effects, 1, change, offered.effects);
  return [...changeOf(design.fixed.terms, move), ...changeOf(terms, change)];
}

/** The log density at a point, and its gradient along the move: Xᵀg − VᵀL⁻¹(g_j − Q a_j), with the priors'. */
function evaluate(chain: Chain, factor: number, point: LevelPoint, change: Change): Lanes {
  const { design, state, kernels } = chain;
  const { pattern, entryColumns } = design.factors[factor];
  const { covariance, current, pull, whitenedCross, entries } = state.factors[factor];
  const { gradient, langevin } = state.fixed;
  sumByLevel(chain, factor, change, point, gradient);
  applyPrecision(kernels, covariance, point.effects, pull);
  point.score.set(point.logLikelihood);
  addInnerProducts(kernels, -0.5, point.effects, pull, point.score);
  kernels.sumTerm(ALL_ROWS, 0, point.score, state.total.fill(0));

  combine(kernels, pull, -1, point.gradient, pull);
  solveLower(kernels, current.factor, pull);
  pull.forEach((levels, r) => {
    kernels.scaleGroups(pattern.starts, levels, whitenedCross[r], entries);
    kernels.sumTerm(entryColumns, 0, entries, gradient);
  });
  addLocationPrior(chain, state.total, { move: change.length ? langevin.move : undefined, fixedGradient: gradient });
  langevin.gradient.set(gradient.subarray(0, langevin.gradient.length));
  return state.total;
}

function copyLane(source: readonly Lanes[], target: readonly Lanes[], lane: number): void {
  source.forEach((vector, index) => {
    const copy = target[index];
    for (let i = lane; i < vector.length; i += LANES) copy[i] = vector[i];
  });
}

/** Leaves the likelihood's sums by level in the current point. */
export function moveFixedEffects(chain: Chain, factor: number, mode: Mode): void {
  const { design, state, kernels } = chain;
  const { current, offered, change, fixedStep } = state.factors[factor];
  if (design.fixed.width === 0) return sumByLevel(chain, factor, [], current, null);

  collapseLevels(chain, factor);
  let whole: Change = [];
  const accepted = langevinMove(chain, state.fixed.langevin, fixedStep, mode, (isMoved) =>
    isMoved ? evaluate(chain, factor, offered, (whole = giveWay(chain, factor))) : evaluate(chain, factor, current, []),
  );
  if (!accepted) return;

  for (let lane = 0; lane < LANES; lane++) {
    if (accepted & (1 << lane)) copyLane(acceptedVectors(offered), acceptedVectors(current), lane);
    else for (const levels of change) for (let i = lane; i < levels.length; i += LANES) levels[i] = 0;
  }
  kernels.addScaled(state.fixed.values, 1, state.fixed.langevin.move, state.fixed.values);
  applyChange(chain, whole);
}
