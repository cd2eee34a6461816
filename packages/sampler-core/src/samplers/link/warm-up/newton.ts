// Learns what the Newton move of a plain factor's σ needs: the levels' skew, and the curvature along the curve.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { addDots, addSum } from '../chain.js';
import { GRADIENT, type RowReader } from '../rows/reader.js';
import { sharesIntercept } from '../updates/scale-curve.js';
import { evaluateMove, evaluateWithGradient, markStart, placeAtMove } from '../updates/scale-newton.js';

/** In the intercept, and as a share of σ. */
const PROBE = 1e-2;
/** Near enough to the logarithm. */
const LEAST_POWER = 0.1;
/** A σ with this precision, relative to its size, is nearly Gaussian. */
const NEARLY_GAUSSIAN = 40;
/** ∇ᵀS⁻¹∇ beyond which a chain has not yet reached the posterior. */
const FAR_DECREMENT = 30;

/** From each level's curvature H₊ and H₋, one deviation s to either side of its mean: T = H̃ (H₊ − H₋)/(H₊ + H₋)/s. */
function learnSkew(rows: RowReader): void {
  const { kernels, state } = rows.chain;
  const { surrogate, current, offered, curvature, drift, score } = rows.own;
  const [{ skew }, [deviations], [means]] = [surrogate, current.factor, drift];
  const curvatureAt = (side: number): Lanes => {
    kernels.addScaled(means, side, deviations, offered.effects[0]);
    rows.read(offered, { curvature: true });
    return curvature[0];
  };
  kernels.multiply(deviations, deviations, means);
  kernels.multiply(means, surrogate.pull[0], means);
  kernels.addScalar(curvatureAt(1), state.spread.fill(1e-100), skew);
  kernels.addScaled(skew, 1, curvatureAt(-1), score);
  kernels.addScaled(skew, -1, curvature[0], skew);
  kernels.multiply(score, deviations, score);
  kernels.divide(skew, score, skew);
  kernels.multiply(skew, surrogate.curvature[0], skew);
}

/**
 * Were the levels Gaussian, each with the share w = H̃/P of its precision from the data, the likelihood would be most
 * nearly Gaussian in σᵖ with p = 2 − 8/3 Σw³/Σw².
 */
function learnPower({ chain, own }: RowReader): void {
  const { surrogate, current, drift, score, scaleMove } = own;
  const [squares, cubes] = [new Float64Array(LANES), new Float64Array(LANES)];
  chain.kernels.multiply(current.factor[0], current.factor[0], drift[0]);
  chain.kernels.multiply(drift[0], surrogate.curvature[0], drift[0]);
  chain.kernels.multiply(drift[0], drift[0], score);
  addSum(chain, 1, score, squares);
  addDots(chain, 1, [score], drift, cubes);
  for (let lane = 0; lane < LANES; lane++)
    scaleMove.power[lane] = Math.max(LEAST_POWER, 2 - ((8 / 3) * cubes[lane]) / squares[lane]) || 1;
}

/** How fast the gradient falls along the intercept (0) or σ (1). Needs the current point read. */
function curvatureAlong(rows: RowReader, axis: number, centre: Lanes): Lanes {
  const { covariance, scaleMove } = rows.own;
  const { move, gradient } = scaleMove.langevin;
  const steps = covariance.scales[0].logScale.map(
    (logScale, lane) => PROBE * Math.exp(axis * scaleMove.power[lane] * logScale),
  );
  move.fill(0).set(steps, LANES * axis);
  evaluateMove(rows);
  move.fill(0);
  placeAtMove(rows);
  return centre.map((slope, i) => (slope - gradient[i]) / steps[i & 1]);
}

/** Sets the move's precision, and says whether that move suits both lanes. Needs the current point factorised. */
export function tuneNewton(rows: RowReader): boolean {
  const { covariance, current, scaleMove } = rows.own;
  const { matrix } = scaleMove.langevin;
  learnPower(rows);
  learnSkew(rows);
  rows.read(current, GRADIENT);
  markStart(rows);
  evaluateWithGradient(rows, current);
  const gradient = scaleMove.langevin.gradient.slice();
  const ofIntercept = sharesIntercept(rows) ? curvatureAlong(rows, 0, gradient) : Float64Array.of(1, 1, 0, 0);
  const ofScale = curvatureAlong(rows, 1, gradient);
  return Array.from({ length: LANES }, (_, lane) => {
    const first = (matrix[lane] = ofIntercept[lane]);
    const both = (matrix[LANES + lane] = (ofIntercept[LANES + lane] + ofScale[lane]) / 2);
    const left = (matrix[2 * LANES + lane] = ofScale[LANES + lane]) - (both * both) / first;
    const decrement =
      gradient[lane] ** 2 / first + (gradient[LANES + lane] - (both / first) * gradient[lane]) ** 2 / left;
    return (
      first > 0 &&
      left * covariance.scales[0].precision[lane] ** -scaleMove.power[lane] > NEARLY_GAUSSIAN &&
      decrement < FAR_DECREMENT
    );
  }).every(Boolean);
}
