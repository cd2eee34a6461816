// Chooses how a factor's covariance is moved, from the shape of its posterior along the curve.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { isFree, setScale } from '../../shared/scale.js';
import { addDots, addSum } from '../chain.js';
import { VALUE, type RowReader } from '../rows/reader.js';
import { SCALE_METHOD } from '../state.js';
import {
  carryLevels,
  densityOnCurve,
  factorisePoint,
  sharesIntercept,
  standardiseLevels,
} from '../updates/scale-curve.js';
import { tuneNewton } from './newton.js';

const PROBE = 1e-2;
/** Where the data are this share of what is known of the levels, σ given the levels does better than such a move. */
const WELL_KNOWN_SHARE = { newton: 0.985, slice: 0.95 };

/** The mean of H̃/(H̃ + τ) over the levels, with 1/τ the variance of their means: σ itself may be far larger by chance. */
function shareFromData({ chain, block, own }: RowReader): Lanes {
  const { state, kernels } = chain;
  const { surrogate, current, drift, score } = own;
  const [sums, squares, share] = Array.from({ length: 3 }, () => new Float64Array(LANES));
  kernels.multiply(current.factor[0], current.factor[0], score);
  kernels.multiply(score, surrogate.pull[0], drift[0]);
  addSum(chain, 1, drift[0], sums);
  addDots(chain, 1, drift, drift, squares);
  for (let lane = 0; lane < LANES; lane++)
    state.spread[lane] = block.levels / Math.max(1e-300, squares[lane] - sums[lane] ** 2 / block.levels);
  kernels.addScalar(surrogate.curvature[0], state.spread, score);
  kernels.divide(surrogate.curvature[0], score, score);
  addSum(chain, 1 / block.levels, score, share);
  return share;
}

/** Minus the second derivatives along the curve, by finite differences: in the intercept, and for each σ in both and in it. */
function probeCurve(rows: RowReader): { intercept: Lanes; scales: { mixed: Lanes; own: Lanes }[] } {
  const { covariance, current, offered } = rows.own;
  const { values } = rows.chain.state.fixed;
  const [base, rise] = [values.slice(0, LANES), new Float64Array(LANES)];
  standardiseLevels(rows, rise);
  const centre = densityOnCurve(rows, current).slice();
  const at = (interceptRise: number): Lanes => {
    rise.fill(sharesIntercept(rows) ? interceptRise : 0);
    for (let lane = 0; lane < LANES; lane++) values[lane] = base[lane] + rise[lane];
    carryLevels(rows, rise);
    rows.read(offered, VALUE);
    values.set(base);
    return densityOnCurve(rows, offered).map((value, lane) => (value - centre[lane]) / PROBE ** 2);
  };

  const [below, above] = [at(-PROBE), at(PROBE)];
  const scales = covariance.scales.map((scale) => {
    const before = scale.logScale.slice();
    const widen = (share: number): void =>
      before.forEach((logScale, lane) => setScale(scale, lane, logScale + Math.log1p(share)));
    const [narrower, narrowerBelow] = (widen(-PROBE), [at(0), at(-PROBE)]);
    const [wider, widerAbove] = (widen(PROBE), [at(0), at(PROBE)]);
    widen(0);
    return {
      mixed: before.map(
        (logScale, lane) =>
          (wider[lane] + narrower[lane] + above[lane] + below[lane] - widerAbove[lane] - narrowerBelow[lane]) /
          2 /
          Math.exp(logScale),
      ),
      own: before.map((logScale, lane) => -(wider[lane] + narrower[lane]) / Math.exp(2 * logScale)),
    };
  });
  factorisePoint(rows, current);
  return { intercept: above.map((value, lane) => -(value + below[lane])), scales };
}

/** `rate` is the weight of what it measures now, beside what it measured before. */
export function chooseScaleMethod(rows: RowReader, rate: number): void {
  const { block, own } = rows;
  const { covariance, current, coupling, scaleMethod } = own;
  if (!covariance.scales.some(isFree)) return;
  factorisePoint(rows, current);
  const share = block.isPlain ? Math.min(...shareFromData(rows)) : 0;
  if (share > WELL_KNOWN_SHARE.newton) {
    scaleMethod[0] = SCALE_METHOD.centred;
    return;
  }
  if (block.isPlain && tuneNewton(rows)) {
    scaleMethod[0] = SCALE_METHOD.newton;
    return;
  }

  rows.read(current, VALUE);
  const probed = probeCurve(rows);
  coupling.forEach(({ anchor, mixed, intercept }, r) => {
    for (let lane = 0; sharesIntercept(rows) && lane < LANES; lane++) {
      anchor[lane] = Math.exp(covariance.scales[r].logScale[lane]);
      mixed[lane] += rate * (probed.scales[r].mixed[lane] - mixed[lane]);
      intercept[lane] += rate * (probed.intercept[lane] - intercept[lane]);
    }
  });
  scaleMethod[0] = share > WELL_KNOWN_SHARE.slice ? SCALE_METHOD.centred : SCALE_METHOD.slice;
}
