// The standard deviations of a block's factors, and sigma, given β and with the block's levels integrated out.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { isFree, sliceScale, tradeScales, TWICE, type LogLikelihood } from '../../shared/scale.js';
import type { Chain } from '../state.js';
import { passTotalsUp, passWeightsUp } from './levels.js';
import { residualSquares } from './totals.js';

/** With fewer than this many members to a level, a variance is hard to tell from the one below it. */
const FEW_MEMBERS = 3;

/** Σ_j ½[log τ − log D_j + τ₀² e_j²/D_j] over the tiers from `from` upwards. It needs the squares of tier `from`. */
function blockLogLikelihood(chain: Chain, index: number, from: number): Lanes {
  const { design, state, kernels } = chain;
  const block = design.blocks[index];
  if (from < block.nestings.length) {
    passWeightsUp(chain, index, from);
    passTotalsUp(chain, index, from);
  }
  state.out[0] = state.out[1] = 0;
  for (let depth = from; depth < block.tiers.length; depth++) {
    const { factor, groupStarts } = block.tiers[depth];
    const { groupWeights, totals, squares } = state.blocks[index].tiers[depth];
    if (depth > from) kernels.groupSquares(groupStarts, totals, squares);
    kernels.groupLogLikelihood(
      groupStarts,
      groupWeights,
      squares,
      state.residual.precision,
      state.scales[factor].precision,
      state.out,
    );
  }
  return state.out;
}

const squaresWithoutBlock = new Float64Array(LANES);

/** Sigma adds (N/2) log τ₀ − (τ₀/2) ‖r − Cβ‖², which is at hand for the last block of a sweep. */
function drawResidualScale(chain: Chain, index: number, adapts: boolean): void {
  const { design, state, random } = chain;
  const { residual } = state;
  const leaf = design.blocks[index].tiers[0];
  residualSquares(chain, index, squaresWithoutBlock);
  const logLikelihood: LogLikelihood = () => {
    const out = blockLogLikelihood(chain, index, 0);
    for (let lane = 0; lane < LANES; lane++) {
      out[lane] -= design.rows * residual.logScale[lane] + 0.5 * residual.precision[lane] * squaresWithoutBlock[lane];
    }
    return out;
  };
  sliceScale(residual, random, adapts, logLikelihood, TWICE);
  if (design.rows < FEW_MEMBERS * leaf.levels)
    tradeScales(residual, state.scales[leaf.factor], random, adapts, logLikelihood);
}

/** Needs the leaves' totals e = u − Gβ. */
export function drawBlockScales(chain: Chain, index: number, adapts: boolean): void {
  const { design, state, kernels, random } = chain;
  const { tiers } = design.blocks[index];
  for (let depth = 0; depth < tiers.length; depth++) {
    const { factor, levels, groupStarts } = tiers[depth];
    const { totals, squares } = state.blocks[index].tiers[depth];
    const scale = state.scales[factor];
    const parent = tiers.at(depth + 1);
    const logLikelihood: LogLikelihood = () => blockLogLikelihood(chain, index, depth);

    kernels.groupSquares(groupStarts, totals, squares);
    if (depth === 0 && index === design.blocks.length - 1 && isFree(state.residual))
      drawResidualScale(chain, index, adapts);
    sliceScale(scale, random, adapts, logLikelihood, TWICE);
    if (!parent) return;
    if (levels < FEW_MEMBERS * parent.levels)
      tradeScales(scale, state.scales[parent.factor], random, adapts, logLikelihood);
    // A slice leaves the tier above up to date, but a constant scale is never sliced.
    if (!isFree(scale)) logLikelihood();
  }
}
