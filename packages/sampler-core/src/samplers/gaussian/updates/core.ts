// The core β and the standard deviations of its factors, with the levels of one block integrated out.
import type { CoreFactor } from '../design/core.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { isFree, sliceScale, TWICE } from '../../shared/scale.js';
import { numericalFailure } from '../../shared/slice.js';
import type { Chain } from '../state.js';
import { passDown, passTotalsUp, passWeightsUp } from './levels.js';
import { totalCore } from './totals.js';

function finishSystem({ design, state, kernels }: Chain): void {
  const { system } = state.core;
  kernels.scale(state.residual.precision, system);
  kernels.addScaled(system, 1, design.core.priorSystem, system);
}

/** S = τ₀ CᵀC + Λ and b = τ₀ v, given every block. */
export function conditionCore(chain: Chain): void {
  const { core } = chain.state;
  totalCore(chain, null);
  core.systemMatrix.set(chain.design.core.gram);
  core.systemVector.set(core.totals);
  finishSystem(chain);
}

/** An ancestor's row of G is the sum of its leaves' rows, each scaled by the shares kept on the way up. */
function integrateAncestors({ design, state, kernels }: Chain, index: number): void {
  const block = design.blocks[index];
  const { tiers, reach, nestedCross } = state.blocks[index];
  const leaf = tiers[0];
  reach.fill(1);
  kernels.scaleGroups(block.tiers[0].groupStarts, leaf.shrinkage.keep, reach, reach);
  for (let depth = 0; depth < block.nestings.length; depth++) {
    const { coreValues, corePattern, ancestorOfLeaf } = block.nestings[depth];
    const { gain, keep } = tiers[depth + 1].shrinkage;
    kernels.gather(coreValues, reach, null, nestedCross[depth]);
    kernels.subtractOuterProducts(corePattern, nestedCross[depth], gain, state.core.system);
    if (depth + 1 === block.nestings.length) return;
    kernels.pick(ancestorOfLeaf, keep, leaf.scratch);
    kernels.multiply(reach, leaf.scratch, reach);
  }
}

/**
 * S = τ₀ CᵀC + Λ − τ₀² Gᵀ D⁻¹ G and b = τ₀ (v − Gᵀ t̄), where t̄ is the mean of the leaves' effects at β = 0. It
 * needs the leaves' totals u, and overwrites the block's levels, which must be drawn afresh before they are used.
 */
export function collapseBlockIntoCore(chain: Chain, index: number): void {
  const { design, state, kernels } = chain;
  const block = design.blocks[index];
  const leaf = state.blocks[index].tiers[0];
  totalCore(chain, index);
  passWeightsUp(chain, index);
  passTotalsUp(chain, index);
  passDown(chain, index, null);
  kernels.gather(block.coreProducts, leaf.shrinkage.gain, design.core.gram, state.core.systemMatrix);
  if (block.nestings.length) integrateAncestors(chain, index);
  kernels.gather(block.toCore, leaf.cumulative, state.core.totals, state.core.systemVector);
  finishSystem(chain);
}

function fillRidge(ridge: Lanes, start: number, levels: number, precision: Lanes): void {
  for (let i = 2 * start; i < 2 * (start + levels); i++) ridge[i] = precision[i & 1];
}

function refreshRidge({ design, state }: Chain): void {
  for (const { factor, start, levels } of design.core.factors)
    fillRidge(state.core.ridge, start, levels, state.scales[factor].precision);
}

/**
 * A core factor's σ with β integrated out too: its log likelihood is ½ log|Λ| − ½ log|S| + ½ bᵀS⁻¹b. The other columns
 * are eliminated once, so that each evaluation factorises only the factor's own Schur complement.
 */
export function drawCoreScale(chain: Chain, coreFactor: CoreFactor, adapts: boolean): void {
  const { design, state, kernels, random } = chain;
  const { levels, columnOrder, systemOrder, complement } = coreFactor;
  const { system, ridge, factor, scratchSystem, scratchRidge } = state.core;
  const scale = state.scales[coreFactor.factor];
  if (!isFree(scale)) return;

  refreshRidge(chain);
  kernels.pick(systemOrder, system, scratchSystem);
  kernels.pick(columnOrder, ridge, scratchRidge);
  kernels.eliminate(design.core.width, design.core.width - levels, scratchSystem, scratchRidge, factor, state.out);
  kernels.pick(complement, factor, scratchSystem);
  const logLikelihood = (): Lanes => {
    fillRidge(scratchRidge, 0, levels, scale.precision);
    kernels.eliminate(levels, levels, scratchSystem, scratchRidge, factor, state.out);
    for (let lane = 0; lane < LANES; lane++) state.out[lane] -= levels * scale.logScale[lane];
    return state.out;
  };
  sliceScale(scale, random, adapts, logLikelihood, TWICE);
}

/** β ~ N(S⁻¹b, S⁻¹) */
export function drawCore(chain: Chain): void {
  const { design, state, kernels, random } = chain;
  const { width } = design.core;
  const { system, ridge, factor, values } = state.core;
  refreshRidge(chain);
  kernels.eliminate(width, width, system, ridge, factor, state.out);
  if (!Number.isFinite(state.out[0] + state.out[1])) throw numericalFailure();
  random.fillNormal(values);
  kernels.backSubstitute(width, factor, values);
}
