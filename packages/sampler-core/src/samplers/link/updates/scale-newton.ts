// Moves the intercept and a plain factor's σ together along the curve, by one Langevin proposal and one pass. It suits a
// σ that many levels pin down, whose posterior is nearly Gaussian.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { logScaleDensity, type Prior } from '../../../priors/prior.js';
import { refreshPrecision } from '../../shared/covariance.js';
import { setScale } from '../../shared/scale.js';
import { addDots, addSum, takeOffer } from '../chain.js';
import { langevinMove, type Mode } from '../langevin.js';
import { GRADIENT, type RowReader } from '../rows/reader.js';
import type { LevelPoint } from '../state.js';
import { carryLevels, densityOnCurve, factorisePoint, sharesIntercept, standardiseLevels } from './scale-curve.js';

const PRIOR_PROBE = 1e-5;

function logPriorOfScale(prior: Prior, logScale: number): number {
  return logScaleDensity(prior, logScale) - logScale;
}

const [byIntercept, byPrecision, interceptBefore, logScaleBefore, rise] = Array.from(
  { length: 5 },
  () => new Float64Array(LANES),
);

/**
 * With r = 1/√(H̃ + τ), m = h r² and e = g − τa, a level moves by −H̃r² with the intercept and by −½ r²(a + m) with τ. So
 *
 *   ∂/∂intercept = Σ g − e H̃r²      ∂/∂τ = ½ Σ 1/τ − r² − a² − e r²(a + m)
 */
export function evaluateWithGradient(rows: RowReader, point: LevelPoint): Lanes {
  const { chain, block, own } = rows;
  const { design, kernels } = chain;
  const { surrogate, drift, score } = own;
  const [scale] = own.covariance.scales;
  const total = densityOnCurve(rows, point, byIntercept.fill(0));

  byPrecision.fill(0);
  addDots(chain, -0.5, point.effects, point.effects, byPrecision);
  kernels.multiply(point.factor[0], point.factor[0], score);
  addSum(chain, -0.5, score, byPrecision);
  kernels.addScaled(point.gradient[0], -1, drift[0], drift[0]);
  kernels.multiply(drift[0], score, drift[0]);
  addDots(chain, -0.5, drift, point.effects, byPrecision);
  kernels.multiply(score, surrogate.pull[0], score);
  addDots(chain, -0.5, drift, [score], byPrecision);
  addSum(chain, 1, point.gradient[0], byIntercept);
  addDots(chain, -1, drift, surrogate.curvature, byIntercept);

  const { gradient } = own.scaleMove.langevin;
  for (let lane = 0; lane < LANES; lane++) {
    const [logScale, precision] = [scale.logScale[lane], scale.precision[lane]];
    const logPrior = logPriorOfScale(scale.prior, logScale);
    const priorSlope = (logPriorOfScale(scale.prior, logScale + PRIOR_PROBE) - logPrior) / PRIOR_PROBE;
    total[lane] += logPrior;
    // The events are in both the levels' gradients and the intercept's own.
    gradient[lane] = sharesIntercept(rows) ? byIntercept[lane] - design.events.total : 0;
    gradient[LANES + lane] = (priorSlope - block.levels - 2 * precision * byPrecision[lane]) * Math.exp(-logScale);
  }
  return total;
}

/** Needs the current point read, and keeps its sums current. */
export function moveInterceptAndScale(rows: RowReader, mode: Mode): void {
  const { chain, own } = rows;
  const { covariance, current, offered } = own;
  const { langevin, step } = own.scaleMove;
  const { values } = chain.state.fixed;
  const [scale] = covariance.scales;
  for (let lane = 0; lane < LANES; lane++) {
    interceptBefore[lane] = values[lane];
    logScaleBefore[lane] = scale.logScale[lane];
  }
  const place = (): void => {
    for (let lane = 0; lane < LANES; lane++) {
      rise[lane] = sharesIntercept(rows) ? langevin.move[lane] : 0;
      values[lane] = interceptBefore[lane] + rise[lane];
      const growth = 1 + langevin.move[LANES + lane] * Math.exp(-logScaleBefore[lane]);
      setScale(scale, lane, logScaleBefore[lane] + (growth > 0 ? Math.log(growth) : 0));
    }
  };

  factorisePoint(rows, current);
  langevinMove(chain, langevin, step, mode, (isMoved) => {
    if (!isMoved) return evaluateWithGradient(rows, current);
    // Half of the intercept's rise counts on either side, so that the opposite move leads exactly back.
    place();
    standardiseLevels(rows, -0.5, rise);
    carryLevels(rows, 0.5, rise);
    rows.read(offered, GRADIENT);
    const total = evaluateWithGradient(rows, offered);
    for (let lane = 0; lane < LANES; lane++)
      if (langevin.move[LANES + lane] <= -Math.exp(logScaleBefore[lane])) total[lane] = -Infinity;
    return total;
  });
  place();
  refreshPrecision(covariance);
  takeOffer(chain, langevin.margin, offered, current);
}
