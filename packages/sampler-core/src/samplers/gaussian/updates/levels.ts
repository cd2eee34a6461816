// The levels of a block given the rest: one pass up its tiers integrates them out, and one pass down draws them.
//
// A level with weight n and total e has D = τ₀ n + τ. Integrated out, it hands its parent the share τ/D of both.
import type { Random } from '../../../random/random.js';
import type { Chain, InterceptState } from '../state.js';

/** Refreshes the shrinkage of the tiers from `from` upwards, and the weights that each hands to the next. */
export function passWeightsUp({ state, kernels }: Chain, { block, tiers }: InterceptState, from = 0): void {
  for (let depth = from; depth < tiers.length; depth++) {
    const { groupStarts } = block.tiers[depth];
    const { scale, groupWeights, weights, shrinkage, scratch } = tiers[depth];
    kernels.shrink(groupWeights, state.residual.precision, scale.precision, shrinkage);
    if (depth === block.nestings.length) return;
    kernels.scaleGroups(groupStarts, shrinkage.keep, weights, scratch);
    kernels.gather(block.nestings[depth].children, scratch, null, tiers[depth + 1].weights);
  }
}

/** Hands the totals of tier `from` upwards, under the current shrinkage. */
export function passTotalsUp({ kernels }: Chain, { block, tiers }: InterceptState, from = 0): void {
  for (let depth = from; depth < block.nestings.length; depth++) {
    const { totals, shrinkage, scratch } = tiers[depth];
    kernels.scaleGroups(block.tiers[depth].groupStarts, shrinkage.keep, totals, scratch);
    kernels.gather(block.nestings[depth].children, scratch, null, tiers[depth + 1].totals);
  }
}

/** a ~ N(τ₀ (e − n x)/D, 1/D), where x is the sum of the level's ancestors. With no `random`, a is that mean. */
export function passDown({ kernels }: Chain, { block, tiers }: InterceptState, random: Random | null): void {
  for (let depth = tiers.length - 1; depth >= 0; depth--) {
    const { effects, cumulative, weights, totals, shrinkage, scratch } = tiers[depth];
    const { groupStarts } = block.tiers[depth];
    const hasParent = depth < block.nestings.length;
    if (hasParent) {
      kernels.pick(block.nestings[depth].parentOfChild, tiers[depth + 1].cumulative, cumulative);
      kernels.multiply(weights, cumulative, scratch);
      kernels.addScaled(totals, -1, scratch, scratch);
    }
    if (random) {
      random.fillNormal(effects);
      kernels.shrinkLevels(groupStarts, shrinkage, hasParent ? scratch : totals, effects);
    } else {
      kernels.scaleGroups(groupStarts, shrinkage.gain, hasParent ? scratch : totals, effects);
    }
    if (hasParent) kernels.addScaled(cumulative, 1, effects, cumulative);
  }
}

/** Draws all levels of a block, given the leaves' totals e = u − Gβ. */
export function drawLevels(chain: Chain, own: InterceptState): void {
  passWeightsUp(chain, own);
  passTotalsUp(chain, own);
  passDown(chain, own, chain.random);
}

/** Refreshes the cumulative effects after the effects were changed directly. */
export function accumulateEffects({ kernels }: Chain, { block: { nestings }, tiers }: InterceptState): void {
  for (let depth = nestings.length - 1; depth >= 0; depth--) {
    const { effects, cumulative } = tiers[depth];
    kernels.pick(nestings[depth].parentOfChild, tiers[depth + 1].cumulative, cumulative);
    kernels.addScaled(cumulative, 1, effects, cumulative);
  }
}
