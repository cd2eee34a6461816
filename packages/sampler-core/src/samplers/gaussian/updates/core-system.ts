// The system (S, b) of the core β: given every block, or with the levels of one block integrated out.
import type { Lanes } from '../../../kernels/kernels.js';
import { copy } from '../../shared/level-algebra.js';
import { projectCross } from '../design/cross.js';
import { integrateSlopes } from '../slopes/levels.js';
import type { Chain, InterceptState } from '../state.js';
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
function integrateAncestors({ state, kernels }: Chain, { block, tiers, reach, nestedCross }: InterceptState): void {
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

/** b = τ₀ (v − Gᵀ t̄), where t̄ is the mean of the leaves' effects at β = 0. */
function integrateIntercepts(chain: Chain, own: InterceptState, room: Lanes): void {
  const { design, state, kernels } = chain;
  const { block } = own;
  passWeightsUp(chain, own);
  passTotalsUp(chain, own);
  passDown(chain, own, null);
  kernels.gather(block.coreProducts, own.tiers[0].shrinkage.gain, design.core.gram, state.core.systemMatrix);
  if (block.nestings.length) integrateAncestors(chain, own);
  projectCross(kernels, block.coreCross, room, own.cumulative, state.core.totals, state.core.systemVector);
}

/**
 * S = τ₀ CᵀC + Λ − τ₀² GᵀD⁻¹G and b = τ₀ v − τ₀² GᵀD⁻¹u. It needs the leaves' totals u, and may overwrite the block's
 * levels, which must be drawn afresh before they are used.
 */
export function collapseBlockIntoCore(chain: Chain, index: number): void {
  const { design, state, kernels } = chain;
  const own = state.blocks[index];
  totalCore(chain, index);
  if (own.kind === 'intercepts') {
    integrateIntercepts(chain, own, state.crossRooms[index]);
  } else {
    copy(kernels, design.core.gram, state.core.systemMatrix);
    copy(kernels, state.core.totals, state.core.systemVector);
    integrateSlopes(chain, own);
  }
  finishSystem(chain);
}
