// The thresholds of ordered categories, moved together as the logarithms θ of the gaps between them.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { normalQuantile } from '../../../math/normal-quantile.js';
import { triangle } from '../../../math/packed.js';
import { dot, sum } from '../../../math/vectors.js';
import { addSum, type Chain } from '../chain.js';
import { langevinMove, type Mode } from '../langevin.js';
import { addLocationTerms } from '../locations.js';
import type { RowReader, Wanted } from '../rows/reader.js';
import type { Thresholds } from '../state.js';

/** Stands for the infinite ends, and keeps the kernel's arithmetic finite. */
const FAR = 1e6;
const LOGIT_PER_PROBIT = 1.7;
const PROBE = 1e-4;
const BY_THRESHOLD: Wanted = { gradient: true, thresholdSlopes: true };

/** Sets the thresholds from θ + `move`, in each form that a pass reads. */
export function publishThresholds(
  { state: { parameters } }: Chain,
  { logGaps, values, negated, weightAbove }: Thresholds,
  move: Lanes | null,
): void {
  for (let lane = 0; lane < LANES; lane++) {
    const gaps = weightAbove.map((_, gap) =>
      Math.exp(logGaps[LANES * gap + lane] + (move ? move[LANES * gap + lane] : 0)),
    );
    values[lane] = -dot(gaps, weightAbove);
    gaps.forEach((gap, index) => (values[LANES * (index + 1) + lane] = values[LANES * index + lane] + gap));
    parameters[lane] = -FAR;
    parameters[LANES * (2 * gaps.length + 3) + lane] = FAR;
  }
  for (let i = 0; i < values.length; i++) {
    const upperEnd = 2 * i - (i & 1) + LANES;
    parameters[upperEnd] = parameters[upperEnd + LANES] = values[i];
    negated[i] = -values[i];
  }
}

/** Starts from the thresholds of the overall frequencies, stretched by a random factor. */
export function startThresholds(chain: Chain, thresholds: Thresholds): void {
  const counts = chain.design.histogram.counts.map((count) => count + 0.5);
  const probits = counts.slice(1).map((_, index) => normalQuantile(sum(counts.slice(0, index + 1)) / sum(counts)));
  for (let lane = 0; lane < LANES; lane++) {
    const stretch = (chain.design.kernel === 'logistic' ? LOGIT_PER_PROBIT : 1) * (0.8 + chain.random.uniform(lane));
    probits
      .slice(1)
      .forEach((probit, gap) => (thresholds.logGaps[LANES * gap + lane] = Math.log(stretch * (probit - probits[gap]))));
  }
  publishThresholds(chain, thresholds, null);
}

/** Under the logit each row of a middle category has the factor 1 − e^−gap, which no pass counts. */
export function addGapTerms({ design }: Chain, { values }: Thresholds, total: Lanes, slopes?: Lanes): void {
  for (let i = LANES; design.kernel === 'logistic' && i < values.length; i++) {
    const [count, gap] = [design.histogram.counts[i >> 1], values[i] - values[i - LANES]];
    if (count === 0) continue;
    total[i & 1] += count * Math.log(-Math.expm1(-gap));
    if (!slopes) continue;
    slopes[i] += count / Math.expm1(gap);
    slopes[i - LANES] -= count / Math.expm1(gap);
  }
}

const total = new Float64Array(LANES);

/** The log density of θ + `move`, with its gradient in the Langevin move's. */
function evaluate(rows: RowReader, thresholds: Thresholds, move: Lanes | null): Lanes {
  const { chain, own } = rows;
  const { logGaps, slopes, weightAbove, langevin } = thresholds;
  publishThresholds(chain, thresholds, move);
  rows.read(own.offered, BY_THRESHOLD);
  addSum(chain, 1, own.offered.logLikelihood, total.fill(0));
  addLocationTerms(chain, total, { thresholds: slopes });
  addGapTerms(chain, thresholds, total, slopes);
  for (let lane = 0; lane < LANES; lane++) {
    let all = 0;
    for (let i = lane; i < slopes.length; i += LANES) all += slopes[i];
    // A wider gap raises the thresholds above it, and lowers all so that their mean stays. The change of variables adds θ.
    for (let i = lane, above = all; i < logGaps.length; i += LANES) {
      const logGap = logGaps[i] + (move ? move[i] : 0);
      above -= slopes[i];
      total[lane] += logGap;
      langevin.gradient[i] = 1 + Math.exp(logGap) * (above - all * weightAbove[i >> 1]);
    }
  }
  return total;
}

function holdLevels({ chain: { kernels }, own }: RowReader): void {
  own.current.effects.forEach((effects, r) => kernels.copy(effects, own.offered.effects[r]));
}

/**
 * Moves the proposal's precision the share `rate` of the way to JᵀFJ + I. F is minus the Hessian in the thresholds, which
 * is never negative. It is found from the change of the gradient, less the part that comes from the change of J.
 */
export function learnThresholds(rows: RowReader, thresholds: Thresholds, rate: number): void {
  const { size, matrix, gradient, move } = thresholds.langevin;
  holdLevels(rows);
  evaluate(rows, thresholds, null);
  const centre = gradient.slice();
  for (let r = 0; r < size; r++) {
    evaluate(rows, thresholds, move.fill(0).fill(PROBE, LANES * r, LANES * (r + 1)));
    for (let i = 0; i < LANES * (r + 1); i++) {
      const isDiagonal = i >> 1 === r;
      const change = isDiagonal ? (gradient[i] - 1) * Math.exp(-PROBE) - (centre[i] - 1) : gradient[i] - centre[i];
      const entry = LANES * triangle(r) + i;
      matrix[entry] += rate * (Number(isDiagonal) - change / PROBE - matrix[entry]);
    }
  }
  publishThresholds(rows.chain, thresholds, null);
}

export function moveThresholds(rows: RowReader, thresholds: Thresholds, mode: Mode): void {
  const { logGaps, langevin, step } = thresholds;
  if (langevin.size === 0) return;
  holdLevels(rows);
  langevinMove(rows.chain, langevin, step, mode, (isMoved) =>
    evaluate(rows, thresholds, isMoved ? langevin.move : null),
  );
  rows.chain.kernels.addScaled(logGaps, 1, langevin.move, logGaps);
  publishThresholds(rows.chain, thresholds, null);
}
