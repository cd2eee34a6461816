// Slices each standard deviation and partial correlation of a factor along the curve that carries its levels.
//
// Under a nonlinear link a wider spread of the levels changes the mean response, which the intercept must undo. So the
// intercept follows each σ by a slope that warm-up learns.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { slicePartial } from '../../shared/covariance.js';
import { isFree, setScale, sliceScale } from '../../shared/scale.js';
import type { Chain } from '../state.js';
import { CovarianceCurve } from './covariance-curve.js';

const PROBE = 1e-3;

/** Measures the second derivatives in (intercept, σ) and in the intercept by finite differences. */
function learnCoupling({ state }: Chain, factor: number, curve: CovarianceCurve, rate: number): void {
  const { covariance, coupling } = state.factors[factor];
  const at = (interceptChange: number): Lanes => {
    state.interceptChange.fill(interceptChange);
    return curve.evaluate(true).slice();
  };
  const [below, above, centre] = [at(-PROBE), at(PROBE), at(0)];
  covariance.scales.forEach((scale, r) => {
    if (!isFree(scale)) return;
    const before = scale.logScale.slice();
    for (let lane = 0; lane < LANES; lane++) setScale(scale, lane, Math.log(Math.exp(before[lane]) + PROBE));
    const [widerAbove, wider] = [at(PROBE), at(0)];
    for (let lane = 0; lane < LANES; lane++) {
      setScale(scale, lane, before[lane]);
      const { mixed, intercept } = coupling[r];
      mixed[lane] += rate * ((widerAbove[lane] - wider[lane] - above[lane] + centre[lane]) / PROBE ** 2 - mixed[lane]);
      intercept[lane] += rate * ((above[lane] - 2 * centre[lane] + below[lane]) / PROBE ** 2 - intercept[lane]);
    }
  });
}

/** `learningRate` is null except in those sweeps of warm-up that learn the intercept's slopes. */
export function drawCovariance(chain: Chain, factor: number, adapts: boolean, learningRate: number | null): void {
  const { design, state } = chain;
  const { covariance, coupling } = state.factors[factor];
  const partials = covariance.runs.flatMap((run) => run.partials);
  if (!covariance.scales.some(isFree) && partials.every(({ power }) => power === null)) return;

  const movesIntercept = design.fixed.hasIntercept && design.likelihood.name !== 'gaussian';
  const curve = new CovarianceCurve(chain, factor, movesIntercept);
  const isLearning = movesIntercept && learningRate !== null;
  if (isLearning) learnCoupling(chain, factor, curve, learningRate);

  const starts = covariance.scales.map(({ logScale }) => logScale.slice());
  // The first evaluation of a slice is at the point where the last one ended.
  let hasMoved = isLearning;
  const logDensity = (): Lanes => {
    for (let lane = 0; movesIntercept && lane < LANES; lane++) {
      state.interceptChange[lane] = 0;
      coupling.forEach(({ mixed, intercept }, r) => {
        const widening = Math.exp(covariance.scales[r].logScale[lane]) - Math.exp(starts[r][lane]);
        if (intercept[lane] < 0) state.interceptChange[lane] -= (widening * mixed[lane]) / intercept[lane];
      });
    }
    const density = curve.evaluate(hasMoved);
    hasMoved = true;
    return density;
  };
  for (const scale of covariance.scales.filter(isFree)) {
    sliceScale(scale, chain.random, adapts, logDensity);
    hasMoved = false;
  }
  for (const partial of partials.filter(({ power }) => power !== null)) {
    slicePartial(partial, chain.random, adapts, logDensity);
    hasMoved = false;
  }
  curve.commit();
}
