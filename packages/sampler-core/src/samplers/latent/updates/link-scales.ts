// Under a link: λ given the standardised vectors of both sides, which makes it a regression with `rank` coefficients.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { langevinMove, type Mode } from '../../link/langevin.js';
import { setScale, sliceScale } from '../../shared/scale.js';
import { squaredLength, type Chain } from '../chain.js';
import { logScalesPrior, priorSlope } from './scales-prior.js';

/**
 * Returns the rows' log likelihood at the state's λ, and writes its slopes in (a constant, λ). Unless `isMoved`, λ is
 * still where the levels were drawn.
 */
export type ScaleLikelihood = (slopes: Lanes, isMoved: boolean) => Lanes;

/** A slice reads the rows several times over. */
const SWEEPS_PER_SLICE = 4;

/** A step in λ_k also moves the constant, by −m_k n_k. */
export function moveScales(chain: Chain, system: Lanes, mode: Mode, logLikelihood: ScaleLikelihood): void {
  const { scales, sides, scaleMove } = chain.state;
  const { matrix, gradient, move } = scaleMove.langevin;
  const products = scales.map((_, i) => sides[0].mean[i] * sides[1].mean[i]);
  const withConstant = (i: number): number => system[LANES * triangle((i >> 1) + 1) + (i & 1)];
  for (let i = 0; i < scales.length; i++) {
    for (let j = i & 1; j <= i; j += LANES) {
      const own = system[LANES * (triangle((i >> 1) + 1) + 1) + j];
      const shared = products[i] * (products[j] * system[i & 1] - withConstant(j)) - products[j] * withConstant(i);
      // The 1 keeps the matrix invertible where there are fewer rows than dimensions.
      matrix[LANES * triangle(i >> 1) + j] = own + shared + Number(i === j);
    }
  }

  const [before, slopes] = [scales.slice(), new Float64Array(scales.length + LANES)];
  const takeMove = (): void => scales.set(before.map((value, i) => value + move[i]));
  langevinMove(chain, scaleMove.langevin, scaleMove.step, mode, (isMoved) => {
    if (isMoved) takeMove();
    const total = logLikelihood(slopes, isMoved);
    for (let i = 0; i < scales.length; i++)
      gradient[i] = slopes[LANES + i] - products[i] * slopes[i & 1] + priorSlope(chain, i);
    return total.map((value, lane) => value + logScalesPrior(chain, lane));
  });
  takeMove();
}

/** Every few sweeps, draws ‖λ‖ and keeps its direction. Near 0 the prior is too steep for `moveScales`. */
export function sliceLength({ state, random }: Chain, adapts: boolean, logLikelihood: ScaleLikelihood): void {
  const { scales, total, sweeps } = state;
  if (sweeps[0] % SWEEPS_PER_SLICE !== 0) return;
  for (let lane = 0; lane < LANES; lane++) setScale(total, lane, 0.5 * Math.log(squaredLength(scales, lane)));
  const direction = scales.map((value, i) => value * Math.exp(-total.logScale[i & 1]));
  const slopes = new Float64Array(scales.length + LANES);
  sliceScale(total, random, adapts, () => {
    for (let i = 0; i < scales.length; i++) scales[i] = direction[i] * Math.exp(total.logScale[i & 1]);
    return logLikelihood(slopes, true);
  });
}
