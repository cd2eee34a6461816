// Draws a block with slopes given β, from the top tier down: each tier's covariance with its levels and all below them
// integrated out, and then those levels.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { copy } from '../../shared/level-algebra.js';
import type { Chain } from '../state.js';
import { residualSquares } from '../updates/totals.js';
import { drawJointScales } from './joint-scales.js';
import { drawTier, inheritEffects, passSlopeTotalsUp, refreshRidge, weighEffects } from './levels.js';
import type { SlopeState, SlopeTierState } from './state.js';

/** The residual sum of squares with the leaves' own effects at 0. Only sigma needs it. */
const squares = new Float64Array(LANES);

/** e −= Ht for the ancestors' effects t, which adds tᵀHt − 2 t · e to the squares. */
function subtractAncestors({ state: { out }, kernels }: Chain, own: SlopeTierState): void {
  const totals = own.totals.whole;
  const weighed = weighEffects(kernels, own);
  kernels.addScaled(totals, -1, weighed, totals);
  if (!own.joint.residual) return;
  kernels.addScaled(weighed, 2, totals, weighed);
  kernels.dot(weighed, own.cumulative.whole, out);
  for (let lane = 0; lane < LANES; lane++) squares[lane] -= out[lane];
}

function collectCases({ kernels }: Chain, { tier, ownGram, ownTotals, elimination, cases }: SlopeTierState): void {
  const { solved } = elimination;
  ownTotals.forEach((totals, r) => copy(kernels, totals, solved.vectors[r]));
  kernels.compressRuns(tier.cases.runs, solved);
  [...ownGram, ...solved.vectors].forEach((vector, k) => kernels.pick(tier.cases.levels, vector, cases.vectors[k]));
}

/** Σ_j ½[log|Q/τ₀| − log|D_j| + τ₀ e_jᵀD_j⁻¹e_j]. Sigma adds (N/2) log τ₀ − (τ₀/2) squares. */
function logLikelihood(chain: Chain, own: SlopeTierState): Lanes {
  const { design, state, kernels } = chain;
  const { logScale, precision } = state.residual;
  const { tier, sums } = own;
  const size = tier.own.length;
  refreshRidge(chain, own);
  kernels.sumMarginals(size, own.cases, tier.cases.repeats, own.ridge, own.caseScratch, sums);
  for (let lane = 0; lane < LANES; lane++) {
    const prior = tier.levels * (own.covariance.halfLogDeterminant[lane] + size * logScale[lane]);
    const noise = own.joint.residual ? design.rows * logScale[lane] + 0.5 * precision[lane] * squares[lane] : 0;
    state.out[lane] = prior - 0.5 * (sums[lane] - precision[lane] * sums[LANES + lane]) - noise;
  }
  return state.out;
}

/** Needs the leaves' totals e = u − Gβ. `index` is the block's place in the sweep. */
export function drawSlopeBlock(chain: Chain, block: SlopeState, index: number, adapts: boolean): void {
  passSlopeTotalsUp(chain, block);
  for (let depth = block.tiers.length - 1; depth >= 0; depth--) {
    const own = block.tiers[depth];
    if (own.joint.residual) residualSquares(chain, index, squares);
    inheritEffects(chain.kernels, block, depth);
    if (own.tier.nesting) subtractAncestors(chain, own);
    collectCases(chain, own);
    drawJointScales(own.joint, chain.random, adapts, () => logLikelihood(chain, own));
    drawTier(chain, own);
  }
}
