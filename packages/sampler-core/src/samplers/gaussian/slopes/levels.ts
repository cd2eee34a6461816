// The levels of a block with slopes: a pass up its tiers integrates them out, and a pass down draws them.
//
// In units of τ₀, a level with the Gram matrix H and the totals e has the precision D = LLᵀ = H + Q/τ₀ on its own
// coefficients. With V = L⁻¹H over their rows, it hands its parent H − VᵀV and e − VᵀL⁻¹e.
import { LANES, type Kernels, type Lanes } from '../../../kernels/kernels.js';
import { symmetricEntry, triangle } from '../../../math/packed.js';
import { refreshPrecision } from '../../shared/covariance.js';
import {
  addInnerProducts,
  addSymmetricProduct,
  copy,
  factorise,
  solveLower,
  solveUpper,
} from '../../shared/level-algebra.js';
import type { Chain } from '../state.js';
import type { SlopeState, SlopeTierState } from './state.js';

export function refreshRidge({ state: { residual } }: Chain, { covariance, ridge }: SlopeTierState): void {
  refreshPrecision(covariance);
  for (let i = 0; i < ridge.length; i++) ridge[i] = covariance.precision[i >> 1][i & 1] / residual.precision[i & 1];
}

function factoriseTier(chain: Chain, own: SlopeTierState): void {
  refreshRidge(chain, own);
  const { ridge, factorisedRidge } = own;
  if (factorisedRidge?.every((value, i) => value === ridge[i])) return;
  factorisedRidge?.set(ridge);
  factorise(chain.kernels, own.ownGram, own.ridgeEntries, own.elimination.factor.vectors);
}

function solveTotals(kernels: Kernels, { ownTotals, elimination: { factor, solved } }: SlopeTierState): void {
  ownTotals.forEach((totals, r) => copy(kernels, totals, solved.vectors[r]));
  solveLower(kernels, factor.vectors, solved.vectors);
}

/** V_k, the column of V for covariate k. */
function loadingOf({ handover, tier: { own } }: SlopeTierState, k: number): Lanes[] {
  return handover?.loadings.vectors.slice(k * own.length, (k + 1) * own.length) ?? [];
}

/** target = Σ (base − V_kᵀ right) over the children of each parent. */
function handUp(kernels: Kernels, own: SlopeTierState, base: Lanes, k: number, right: Lanes[], target: Lanes): void {
  const [left] = own.scratch.vectors;
  copy(kernels, base, left);
  addInnerProducts(kernels, -1, loadingOf(own, k), right, left);
  if (own.tier.nesting) kernels.gather(own.tier.nesting.children, left, null, target);
}

function handGramUp(kernels: Kernels, own: SlopeTierState, parent: SlopeTierState): void {
  for (let k = 0; k < own.cross.width; k++) {
    const loading = loadingOf(own, k);
    loading.forEach((vector, r) => copy(kernels, own.gram.vectors[symmetricEntry(own.tier.own[r], k)], vector));
    solveLower(kernels, own.elimination.factor.vectors, loading);
    for (let l = 0, entry = triangle(k); l <= k; l++, entry++)
      handUp(kernels, own, own.gram.vectors[entry], k, loadingOf(own, l), parent.gram.vectors[entry]);
  }
}

function handTotalsUp(kernels: Kernels, own: SlopeTierState, parent: SlopeTierState): void {
  own.totals.vectors.forEach((totals, k) =>
    handUp(kernels, own, totals, k, own.elimination.solved.vectors, parent.totals.vectors[k]),
  );
}

/** Takes what the block's levels can explain out of the core's system, in units of τ₀. Needs the leaves' totals u. */
export function integrateSlopes(chain: Chain, { tiers }: SlopeState): void {
  const { design, state, kernels } = chain;
  tiers.forEach((own, depth) => {
    const parent = tiers.at(depth + 1);
    factoriseTier(chain, own);
    solveTotals(kernels, own);
    if (parent) {
      handGramUp(kernels, own, parent);
      handTotalsUp(kernels, own, parent);
      parent.cross.values.fill(0);
    }
    kernels.subtractCross(own.cross, own.elimination, design.core.width, state.core.system, own.handover);
  });
}

/** Hands new totals of the leaves upwards, under the factors that `integrateSlopes` left. */
export function passSlopeTotalsUp({ kernels }: Chain, { tiers }: SlopeState): void {
  for (let depth = 0; depth + 1 < tiers.length; depth++) {
    solveTotals(kernels, tiers[depth]);
    handTotalsUp(kernels, tiers[depth], tiers[depth + 1]);
  }
}

/** Sets the cumulative effects of a tier below the top to those of its ancestors alone. */
export function inheritEffects(kernels: Kernels, { tiers }: SlopeState, depth: number): void {
  const {
    tier: { nesting },
    cumulative,
  } = tiers[depth];
  if (!nesting) return;
  cumulative.vectors.forEach((vector, k) =>
    kernels.pick(nesting.parents, tiers[depth + 1].cumulative.vectors[k], vector),
  );
}

function addOwnEffects(kernels: Kernels, { tier, effects, cumulative }: SlopeTierState): void {
  if (!tier.nesting) return;
  effects.forEach((levels, r) => {
    const sums = cumulative.vectors[tier.own[r]];
    kernels.addScaled(sums, 1, levels, sums);
  });
}

/** a ~ N(D⁻¹e, D⁻¹/τ₀), once the ancestors' effects have been taken out of e. */
export function drawTier(chain: Chain, own: SlopeTierState): void {
  const { state, kernels, random } = chain;
  const { factor, solved } = own.elimination;
  factoriseTier(chain, own);
  solveTotals(kernels, own);
  for (let lane = 0; lane < LANES; lane++) state.out[lane] = Math.exp(state.residual.logScale[lane]);
  own.effects.forEach((levels, r) => {
    random.fillNormal(levels);
    kernels.scale(state.out, levels);
    kernels.addScaled(levels, 1, solved.vectors[r], levels);
  });
  solveUpper(kernels, factor.vectors, own.effects);
  addOwnEffects(kernels, own);
}

/** Refreshes the cumulative effects after the effects were changed directly. */
export function accumulateSlopes({ kernels }: Chain, block: SlopeState): void {
  for (let depth = block.tiers.length - 1; depth >= 0; depth--) {
    inheritEffects(kernels, block, depth);
    addOwnEffects(kernels, block.tiers[depth]);
  }
}

/** Returns Ht, for a tier's cumulative effects t, as the whole of a stack. */
export function weighEffects(kernels: Kernels, { gram, cumulative, scratch }: SlopeTierState): Lanes {
  scratch.whole.fill(0);
  addSymmetricProduct(kernels, 1, gram.vectors, cumulative.vectors, scratch.vectors);
  return scratch.whole;
}
