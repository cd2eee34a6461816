// Moves the intercept and a plain factor's σ together along the curve, by one Langevin proposal and one pass. It suits a
// σ that many levels pin down, whose posterior is nearly Gaussian. It steps in σᵖ/p, with the power p that is nearest to that.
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

function logPriorOfScale(prior: Prior, logScale: number, power: number): number {
  return logScaleDensity(prior, logScale) - power * logScale;
}

const [total, byIntercept, interceptBefore, logScaleBefore] = Array.from({ length: 4 }, () => new Float64Array(LANES));

/** The log density along the curve at a point that has been read. Its gradient goes to the Langevin move. */
export function evaluateWithGradient(rows: RowReader, point: LevelPoint): Lanes {
  const { chain, block, own } = rows;
  const { design, kernels } = chain;
  const [[scale], { sums, power }] = [own.covariance.scales, own.scaleMove];
  kernels.sumAlongCurve(point, own.surrogate, scale.precision, sums);
  for (let lane = 0; lane < LANES; lane++) {
    total[lane] = sums[lane] - block.levels * scale.logScale[lane];
    byIntercept[lane] = sums[LANES + lane];
  }
  addLocationTerms(chain, total, { fixed: byIntercept });

  const { gradient } = own.scaleMove.langevin;
  for (let lane = 0; lane < LANES; lane++) {
    const [logScale, precision] = [scale.logScale[lane], scale.precision[lane]];
    const logPrior = logPriorOfScale(scale.prior, logScale, power[lane]);
    const priorSlope = (logPriorOfScale(scale.prior, logScale + PRIOR_PROBE, power[lane]) - logPrior) / PRIOR_PROBE;
    total[lane] += logPrior;
    // The events are in both the levels' gradients and the intercept's own.
    gradient[lane] = sharesIntercept(rows) ? byIntercept[lane] - design.events.total : 0;
    gradient[LANES + lane] =
      (priorSlope - block.levels - 2 * precision * sums[2 * LANES + lane]) * Math.exp(-power[lane] * logScale);
  }
  return total;
}

/** Notes the intercept and σ from which the next steps start. */
export function markStart({ chain, own }: RowReader): void {
  const [scale] = own.covariance.scales;
  for (let lane = 0; lane < LANES; lane++) {
    interceptBefore[lane] = chain.state.fixed.values[lane];
    logScaleBefore[lane] = scale.logScale[lane];
    own.scaleMove.ends[lane] = scale.precision[lane];
  }
}

/** Of σᵖ, by the Langevin move. */
function growthOf({ own: { scaleMove } }: RowReader, lane: number): number {
  const power = scaleMove.power[lane];
  return 1 + power * scaleMove.langevin.move[LANES + lane] * Math.exp(-power * logScaleBefore[lane]);
}

/** Puts the intercept and σ the Langevin move away from their start. */
export function placeAtMove(rows: RowReader): void {
  const { covariance, scaleMove } = rows.own;
  const [{ langevin, ends, power }, [scale]] = [scaleMove, covariance.scales];
  for (let lane = 0; lane < LANES; lane++) {
    const rise = (ends[2 * LANES + lane] = sharesIntercept(rows) ? langevin.move[lane] : 0);
    rows.chain.state.fixed.values[lane] = interceptBefore[lane] + rise;
    const growth = growthOf(rows, lane);
    setScale(scale, lane, logScaleBefore[lane] + (growth > 0 ? Math.log(growth) / power[lane] : 0));
    ends[LANES + lane] = scale.precision[lane];
  }
}

/** Offers the levels that go with that place, and evaluates them. */
export function evaluateMove(rows: RowReader): Lanes {
  const { current, offered, surrogate, scaleMove } = rows.own;
  placeAtMove(rows);
  rows.chain.kernels.carryAlongCurve(
    current.effects[0],
    surrogate,
    scaleMove.ends,
    offered.effects[0],
    scaleMove.logJacobian,
  );
  rows.read(offered, GRADIENT);
  evaluateWithGradient(rows, offered);
  for (let lane = 0; lane < LANES; lane++)
    total[lane] = growthOf(rows, lane) > 0 ? total[lane] + scaleMove.logJacobian[lane] : -Infinity;
  return total;
}

/** Needs the current point read, and keeps its sums current. */
export function moveInterceptAndScale(rows: RowReader, mode: Mode): void {
  const { covariance, current, offered, scaleMove } = rows.own;
  markStart(rows);
  langevinMove(rows.chain, scaleMove.langevin, scaleMove.step, mode, (isMoved) =>
    isMoved ? evaluateMove(rows) : evaluateWithGradient(rows, current),
  );
  placeAtMove(rows);
  refreshPrecision(covariance);
  takeOffer(rows.chain, scaleMove.langevin.margin, offered, current);
}
