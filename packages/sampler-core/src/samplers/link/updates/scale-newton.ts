// Moves the intercept and a plain factor's σ together along the curve, by one Langevin proposal and one pass. It suits a
// σ that many levels pin down, whose posterior is nearly Gaussian.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { logScaleDensity, type Prior } from '../../../priors/prior.js';
import { refreshPrecision } from '../../shared/covariance.js';
import { setScale } from '../../shared/scale.js';
import { takeOffer } from '../chain.js';
import { langevinMove, type Mode } from '../langevin.js';
import { addLocationTerms } from '../locations.js';
import { GRADIENT, type RowReader } from '../rows/reader.js';
import type { LevelPoint } from '../state.js';
import { sharesIntercept } from './scale-curve.js';

const PRIOR_PROBE = 1e-5;

function logPriorOfScale(prior: Prior, logScale: number): number {
  return logScaleDensity(prior, logScale) - logScale;
}

const [total, byIntercept, interceptBefore, logScaleBefore] = Array.from({ length: 4 }, () => new Float64Array(LANES));

/** The log density along the curve at a point that has been read. Its gradient goes to the Langevin move. */
export function evaluateWithGradient(rows: RowReader, point: LevelPoint): Lanes {
  const { chain, block, own } = rows;
  const { design, kernels } = chain;
  const [[scale], { sums }] = [own.covariance.scales, own.scaleMove];
  kernels.sumAlongCurve(point, own.surrogate, scale.precision, sums);
  for (let lane = 0; lane < LANES; lane++) {
    total[lane] = sums[lane] - block.levels * scale.logScale[lane];
    byIntercept[lane] = sums[LANES + lane];
  }
  addLocationTerms(chain, total, { fixed: byIntercept });

  const { gradient } = own.scaleMove.langevin;
  for (let lane = 0; lane < LANES; lane++) {
    const [logScale, precision] = [scale.logScale[lane], scale.precision[lane]];
    const logPrior = logPriorOfScale(scale.prior, logScale);
    const priorSlope = (logPriorOfScale(scale.prior, logScale + PRIOR_PROBE) - logPrior) / PRIOR_PROBE;
    total[lane] += logPrior;
    // The events are in both the levels' gradients and the intercept's own.
    gradient[lane] = sharesIntercept(rows) ? byIntercept[lane] - design.events.total : 0;
    gradient[LANES + lane] = (priorSlope - block.levels - 2 * precision * sums[2 * LANES + lane]) * Math.exp(-logScale);
  }
  return total;
}

/** Needs the current point read, and keeps its sums current. */
export function moveInterceptAndScale(rows: RowReader, mode: Mode): void {
  const { chain, own } = rows;
  const { covariance, current, offered } = own;
  const { langevin, step, ends } = own.scaleMove;
  const { values } = chain.state.fixed;
  const [scale] = covariance.scales;
  for (let lane = 0; lane < LANES; lane++) {
    interceptBefore[lane] = values[lane];
    logScaleBefore[lane] = scale.logScale[lane];
    ends[lane] = scale.precision[lane];
  }
  const place = (): void => {
    for (let lane = 0; lane < LANES; lane++) {
      const rise = (ends[2 * LANES + lane] = sharesIntercept(rows) ? langevin.move[lane] : 0);
      values[lane] = interceptBefore[lane] + rise;
      const growth = 1 + langevin.move[LANES + lane] * Math.exp(-logScaleBefore[lane]);
      setScale(scale, lane, logScaleBefore[lane] + (growth > 0 ? Math.log(growth) : 0));
      ends[LANES + lane] = scale.precision[lane];
    }
  };

  langevinMove(chain, langevin, step, mode, (isMoved) => {
    if (!isMoved) return evaluateWithGradient(rows, current);
    // Half of the intercept's rise counts on either side, so that the opposite move leads exactly back.
    place();
    chain.kernels.carryAlongCurve(current.effects[0], own.surrogate, ends, offered.effects[0]);
    rows.read(offered, GRADIENT);
    evaluateWithGradient(rows, offered);
    for (let lane = 0; lane < LANES; lane++)
      if (langevin.move[LANES + lane] <= -Math.exp(logScaleBefore[lane])) total[lane] = -Infinity;
    return total;
  });
  place();
  refreshPrecision(covariance);
  takeOffer(chain, langevin.margin, offered, current);
}
