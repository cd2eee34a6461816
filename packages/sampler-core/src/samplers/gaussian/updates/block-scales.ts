// The standard deviations of a block's factors, and sigma, given β and with the block's levels integrated out.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { drawCollapsedScale, isFree, tradeScales, type LogLikelihood } from '../../shared/scale.js';
import type { Chain, InterceptState } from '../state.js';
import { passTotalsUp, passWeightsUp } from './levels.js';
import { residualSquares } from './totals.js';

/** With fewer than this many members to a level, a variance is hard to tell from the one below it. */
const FEW_MEMBERS = 3;

/** Σ_j ½[log τ − log D_j + τ₀² e_j²/D_j] over the tiers from `from` upwards. It needs the squares of tier `from`. */
function blockLogLikelihood(chain: Chain, own: InterceptState, from: number): Lanes {
  const { state, kernels } = chain;
  const { block, tiers } = own;
  if (from < block.nestings.length) {
    passWeightsUp(chain, own, from);
    passTotalsUp(chain, own, from);
  }
  state.out[0] = state.out[1] = 0;
  for (let depth = from; depth < block.tiers.length; depth++) {
    const { groupStarts } = block.tiers[depth];
    const { scale, groupWeights, totals, squares } = tiers[depth];
    if (depth > from) kernels.groupSquares(groupStarts, totals, squares);
    kernels.groupLogLikelihood(
      groupStarts,
      groupWeights,
      squares,
      state.residual.precision,
      scale.precision,
      state.out,
    );
  }
  return state.out;
}

const squaresWithoutBlock = new Float64Array(LANES);

/** Sigma adds (N/2) log τ₀ − (τ₀/2) ‖r − Cβ‖², which is at hand for the last block of a sweep. */
function drawResidualScale(chain: Chain, own: InterceptState, adapts: boolean): void {
  const { design, state, random } = chain;
  const { residual } = state;
  residualSquares(chain, design.blocks.length - 1, squaresWithoutBlock);
  const logLikelihood: LogLikelihood = () => {
    const out = blockLogLikelihood(chain, own, 0);
    for (let lane = 0; lane < LANES; lane++) {
      out[lane] -= design.rows * residual.logScale[lane] + 0.5 * residual.precision[lane] * squaresWithoutBlock[lane];
    }
    return out;
  };
  drawCollapsedScale(residual, random, adapts, logLikelihood);
  if (design.rows < FEW_MEMBERS * own.block.tiers[0].levels)
    tradeScales(residual, own.tiers[0].scale, random, adapts, logLikelihood);
}

/** Needs the leaves' totals e = u − Gβ. */
export function drawBlockScales(chain: Chain, own: InterceptState, adapts: boolean): void {
  const { state, kernels, random } = chain;
  const { tiers } = own.block;
  for (let depth = 0; depth < tiers.length; depth++) {
    const { levels, groupStarts } = tiers[depth];
    const { scale, totals, squares } = own.tiers[depth];
    const parent = tiers.at(depth + 1);
    const logLikelihood: LogLikelihood = () => blockLogLikelihood(chain, own, depth);

    kernels.groupSquares(groupStarts, totals, squares);
    if (depth === 0 && own === state.blocks.at(-1) && isFree(state.residual)) drawResidualScale(chain, own, adapts);
    drawCollapsedScale(scale, random, adapts, logLikelihood);
    if (!parent) return;
    if (levels < FEW_MEMBERS * parent.levels)
      tradeScales(scale, own.tiers[depth + 1].scale, random, adapts, logLikelihood);
    // A slice leaves the tier above up to date, but a constant scale is never sliced.
    if (!isFree(scale)) logLikelihood();
  }
}
