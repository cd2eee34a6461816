// Every standard deviation given all levels, as the paper draws them.
import { drawScaleGivenSquares, isFree } from '../../shared/scale.js';
import { numericalFailure } from '../../shared/slice.js';
import type { Chain } from '../state.js';
import { residualSquares, totalCore } from './totals.js';

/** Needs every block's part of the residual sum of squares, so it comes at the end of a sweep. */
export function drawScalesGivenLevels(chain: Chain, adapts: boolean): void {
  const { design, state, kernels, random } = chain;
  const { out: squares, residual } = state;
  for (const {
    effects: [effects],
    covariance,
  } of state.factors) {
    const [scale] = covariance.scales;
    if (!isFree(scale)) continue;
    kernels.dot(effects, effects, squares);
    drawScaleGivenSquares(scale, random, adapts, effects.length / 2, squares);
  }
  if (!isFree(residual)) return;
  totalCore(chain, null);
  residualSquares(chain, state.blocks.length, squares);
  if (!(squares[0] > 0 && squares[1] > 0)) throw numericalFailure();
  drawScaleGivenSquares(residual, random, adapts, design.rows, squares);
}
