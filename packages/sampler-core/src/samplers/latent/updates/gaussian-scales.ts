// For a Gaussian response: λ given both sides' u and their reported intercepts. Holding those, and not the levels' own
// intercepts, keeps the rows from pinning λ down through the vectors' means.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { symmetricEntry, triangle } from '../../../math/packed.js';
import { logScaleDensity } from '../../../priors/prior.js';
import { langevinMove } from '../../link/langevin.js';
import { addProjections, squaredLength, type Chain } from '../chain.js';
import { logScalesPrior, priorSlope } from './scales-prior.js';

/** Of a step δ in λ, the log likelihood is slopes · δ − ½ δᵀ curvature δ. */
interface Quadratic {
  slopes: Lanes;
  curvature: Lanes;
}

/** Where the shares' prior has this much of the likelihood's curvature, half of the moves are of ‖λ‖ alone. */
const EVEN_STIFFNESS = 0.1;

/** The place in a packed matrix of the entry for the elements i and j of a vector, which are of one lane. */
function entry(i: number, j: number): number {
  return LANES * symmetricEntry(i >> 1, j >> 1) + (i & 1);
}

/** `system` is the rows' regression on the dimensions' terms as they stand, whose coefficients are now 1. */
function ofRows({ state: { scales } }: Chain, system: Lanes): Quadratic {
  const last = LANES * triangle(scales.length / LANES);
  const [slopes, curvature] = [system.slice(last, -LANES), system.slice(0, last)];
  for (let i = 0; i < scales.length; i++) {
    for (let j = i & 1; j < scales.length; j += LANES) slopes[i] -= system[entry(i, j)];
    for (let j = i & 1; j <= i; j += LANES) curvature[entry(i, j)] /= scales[i] * scales[j];
    slopes[i] /= scales[i];
  }
  return { slopes, curvature };
}

/** A step takes Σ δ n u off each of a side's own intercepts, which their prior feels. */
function addIntercepts({ state: { sides }, intercepts }: Chain, side: number, { slopes, curvature }: Quadratic): void {
  const precision = intercepts[side]?.scale.precision;
  const [{ moments, mean: m }, { mean: n }] = [sides[side], sides[1 - side]];
  for (let i = 0; precision && i < m.length; i++) {
    const [lane, own] = [i & 1, LANES + i];
    const intercept = LANES + m.length + lane;
    slopes[i] += precision[lane] * n[i] * (moments[entry(intercept, own)] - m[i] * moments[entry(intercept, lane)]);
    for (let j = lane; j <= i; j += LANES) {
      const shift = m[i] * (moments[lane] * m[j] - moments[entry(LANES + j, lane)]) - m[j] * moments[entry(own, lane)];
      curvature[entry(i, j)] += precision[lane] * n[i] * n[j] * (moments[entry(own, LANES + j)] + shift);
    }
  }
}

function holdIntercepts(chain: Chain, side: number, before: Lanes): void {
  const { scales, sides } = chain.state;
  const [{ moments, mean }, effects] = [sides[side], chain.intercepts[side]?.effects];
  if (!effects) return;
  const slopes = before.map((scale, i) => (scale - scales[i]) * sides[1 - side].mean[i]);
  addProjections(chain, side, slopes, mean, effects, effects);
  for (let j = 0; j < LANES + mean.length; j++) {
    let change = 0;
    for (let i = j & 1; i < mean.length; i += LANES)
      change += slopes[i] * (moments[entry(LANES + i, j)] - mean[i] * moments[entry(j, j & 1)]);
    moments[entry(j, LANES + mean.length)] += change;
  }
}

/**
 * The chance of moving all of λ at once, which fails where the shares' prior is stiff, as it is near 0. It depends on
 * ‖λ‖, so each kind of move counts its own chance in its target.
 */
function wholeChance(
  { design: { rank, concentration }, state: { scales } }: Chain,
  { curvature }: Quadratic,
  lane: number,
): number {
  let trace = 0;
  for (let i = lane; i < scales.length; i += LANES) trace += curvature[entry(i, i)];
  const stiffness = (4 * concentration * rank * (rank - 1)) / (squaredLength(scales, lane) * trace);
  return 1 / (1 + (stiffness / EVEN_STIFFNESS) ** 2);
}

function moveWhole(chain: Chain, quadratic: Quadratic, overshoot: number, inLanes: readonly boolean[]): void {
  const { scales, scaleMove } = chain.state;
  const [{ matrix, gradient, move }, { slopes, curvature }] = [scaleMove.langevin, quadratic];
  const before = scales.slice();
  const takeMove = (): void => before.forEach((scale, i) => (scales[i] = scale + move[i]));
  matrix.set(curvature);
  scaleMove.step.fill(Math.acos(-overshoot) / (Math.PI / 2));
  move.fill(0);
  langevinMove(chain, scaleMove.langevin, scaleMove.step, 'sample', (isMoved) => {
    takeMove();
    const total = new Float64Array(LANES);
    for (let i = 0; i < scales.length; i++) {
      let slope = slopes[i];
      for (let j = i & 1; j < scales.length; j += LANES) slope -= curvature[entry(i, j)] * move[j];
      total[i & 1] += 0.5 * move[i] * (slope + slopes[i]);
      gradient[i] = slope + priorSlope(chain, i);
    }
    return total.map((own, lane) =>
      isMoved && !inLanes[lane]
        ? -Infinity
        : own + logScalesPrior(chain, lane) + Math.log(wholeChance(chain, quadratic, lane)),
    );
  });
  takeMove();
}

/** Multiplies λ by a number of either sign, which is proposed from the likelihood and judged by the prior. */
function moveLength(chain: Chain, quadratic: Quadratic, overshoot: number, lane: number): void {
  const { design, state, random } = chain;
  const [{ scales }, { slopes, curvature }] = [state, quadratic];
  let [pull, precision] = [0, 0];
  for (let i = lane; i < scales.length; i += LANES) {
    pull += scales[i] * slopes[i];
    for (let j = lane; j < scales.length; j += LANES) precision += scales[i] * curvature[entry(i, j)] * scales[j];
  }
  const factor =
    1 + ((1 + overshoot) * pull) / precision + Math.sqrt((1 - overshoot ** 2) / precision) * random.normal(lane);
  const logWeight = (): number => {
    const logLength = 0.5 * Math.log(squaredLength(scales, lane));
    return logScaleDensity(design.prior, logLength) - logLength + Math.log1p(-wholeChance(chain, quadratic, lane));
  };
  const [before, least] = [scales.slice(), logWeight() + Math.log(random.uniform(lane))];
  for (let i = lane; i < scales.length; i += LANES) scales[i] *= factor;
  if (!(logWeight() > least)) scales.set(before);
}

/** Both sides' `moments` must be current, and stay so. */
export function overshootScales(chain: Chain, system: Lanes, overshoot: number): void {
  const { state, random } = chain;
  const [before, quadratic] = [state.scales.slice(), ofRows(chain, system)];
  for (const side of [0, 1]) addIntercepts(chain, side, quadratic);
  const isWhole = Array.from(
    { length: LANES },
    (_, lane) => random.uniform(lane) < wholeChance(chain, quadratic, lane),
  );
  moveWhole(chain, quadratic, overshoot, isWhole);
  isWhole.forEach((isDone, lane) => isDone || moveLength(chain, quadratic, overshoot, lane));
  for (const side of [0, 1]) holdIntercepts(chain, side, before);
}
