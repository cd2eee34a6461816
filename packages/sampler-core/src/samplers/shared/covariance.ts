// The prior N(0, Q⁻¹) of a level's effects, as a function of their standard deviations and partial correlations.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Kernels, type Lanes } from '../../kernels/kernels.js';
import { correlationFactor, correlationFrom } from '../../math/correlation.js';
import { symmetricEntry, triangle } from '../../math/packed.js';
import { softplus } from '../../math/special.js';
import type { CorrelatedRun } from '../../model/random-effects.js';
import type { Prior } from '../../priors/prior.js';
import type { Random } from '../../random/random.js';
import { createScale, type Scale } from './scale.js';
import { slice, WIDEST_SLICE, type SliceEffort } from './slice.js';

export interface PartialCorrelation {
  /** atanh of the partial correlation c. */
  value: Lanes;
  sliceWidth: Lanes;
  /** Its prior density is (1 − c²)^power, which makes the matrix LKJ. Null for a constant. */
  power: number | null;
}

export interface Run {
  start: number;
  size: number;
  partials: PartialCorrelation[];
}

export interface Covariance {
  scales: Scale[];
  runs: Run[];
  /** Q, packed, and ½ log|Q|, as scalars. `refreshPrecision` keeps them in step. */
  precision: Lanes[];
  halfLogDeterminant: Lanes;
}

export interface CovariancePriors {
  scalePriors: readonly Prior[];
  runs: readonly CorrelatedRun[];
}

export function createCovariance(arena: Arena, { scalePriors, runs }: CovariancePriors): Covariance {
  return {
    scales: scalePriors.map((prior) => createScale(arena, prior)),
    runs: runs.map(({ start, size, prior }) => {
      const columns = Array.from({ length: size }, (_, row) => [...Array(row).keys()]).flat();
      const partials = columns.map((column, pair) => ({
        value: arena.broadcast(['partials' in prior ? Math.atanh(prior.partials[pair]) : 0]),
        sliceWidth: arena.broadcast([WIDEST_SLICE]),
        power: 'eta' in prior ? prior.eta + (size - 2 - column) / 2 : null,
      }));
      return { start, size, partials };
    }),
    precision: Array.from({ length: triangle(scalePriors.length) }, () => arena.lanes(1)),
    halfLogDeterminant: arena.lanes(1),
  };
}

const SCRATCH = 256;
const [partialValues, factor, inverse] = [
  new Float64Array(SCRATCH),
  new Float64Array(SCRATCH),
  new Float64Array(SCRATCH),
];

/** Leaves the Cholesky factor of a run's correlation matrix in `factor`. */
function factorRun({ size, partials }: Run, lane: number): void {
  for (let pair = 0; pair < partials.length; pair++) partialValues[pair] = Math.tanh(partials[pair].value[lane]);
  correlationFactor(partialValues, size, factor);
}

/** Within a run, Q = WᵀW with W = (diag(σ) L)⁻¹. */
export function refreshPrecision({ scales, runs, precision, halfLogDeterminant }: Covariance): void {
  for (let lane = 0; lane < LANES; lane++) {
    halfLogDeterminant[lane] = 0;
    for (const run of runs) {
      const { start, size } = run;
      factorRun(run, lane);
      for (let c = 0; c < size; c++) {
        const scale = scales[start + c];
        halfLogDeterminant[lane] -= scale.logScale[lane] + (c ? Math.log(factor[triangle(c) + c]) : 0);
        for (let r = c; r < size; r++) {
          let value = r === c ? Math.sqrt(scale.precision[lane]) : 0;
          for (let k = c; k < r; k++) value -= factor[triangle(r) + k] * inverse[triangle(k) + c];
          inverse[triangle(r) + c] = value / factor[triangle(r) + r];
        }
      }
      for (let r = 0; r < size; r++) {
        for (let c = 0; c <= r; c++) {
          let value = 0;
          for (let k = r; k < size; k++) value += inverse[triangle(k) + r] * inverse[triangle(k) + c];
          precision[triangle(start + r) + start + c][lane] = value;
        }
      }
    }
  }
}

/** target = Q · effects */
export function applyPrecision(
  kernels: Kernels,
  { runs, precision }: Covariance,
  effects: readonly Lanes[],
  target: readonly Lanes[],
): void {
  for (const { start, size } of runs) {
    for (let r = start; r < start + size; r++) {
      kernels.fillFrom(null, target[r]);
      for (let c = start; c < start + size; c++)
        kernels.addMultiple(1, precision[symmetricEntry(r, c)], effects[c], target[r]);
    }
  }
}

/** Passes each correlation to `write`, and returns the mean of zᵀQ⁻¹z over the rows. */
export function readCovariance(
  { scales, runs }: Covariance,
  meanProducts: readonly number[],
  lane: number,
  write: (correlation: number) => void,
): number {
  let variance = 0;
  for (const run of runs) {
    factorRun(run, lane);
    for (let r = 0; r < run.size; r++) {
      for (let c = 0; c <= r; c++) {
        const [row, column] = [run.start + r, run.start + c];
        const correlation = correlationFrom(factor, r, c);
        if (c < r) write(correlation);
        const covariance = correlation * Math.exp(scales[row].logScale[lane] + scales[column].logScale[lane]);
        variance += (c < r ? 2 : 1) * covariance * meanProducts[triangle(row) + column];
      }
    }
  }
  return variance;
}

/** Of a correlation's atanh, which holds it 4e-9 short of ±1. Nearer to that, rounding makes false peaks in the likelihood. */
const FURTHEST_PARTIAL = 10;

/** Of a free partial correlation's atanh, up to a constant: power · log(1 − tanh² x). */
export function logPartialPrior({ value, power }: PartialCorrelation, lane: number): number {
  if (Math.abs(value[lane]) > FURTHEST_PARTIAL) return -Infinity;
  return 2 * (power ?? 0) * (value[lane] - softplus(2 * value[lane]));
}

/** Spreads the free correlations' starting points. */
export function dispersePartials({ runs }: Covariance, random: Random): void {
  for (const { value, power } of runs.flatMap((run) => run.partials))
    for (let lane = 0; power !== null && lane < LANES; lane++) value[lane] = 2 * random.uniform(lane) - 1;
}

const point = new Float64Array(LANES);

/** `logDensity` is all but the correlation's own prior. */
export function slicePartial(
  partial: PartialCorrelation,
  random: Random,
  adapts: boolean,
  logDensity: () => Lanes,
  effort?: SliceEffort,
): void {
  const { value, sliceWidth, power } = partial;
  if (power === null) return;
  point.set(value);
  slice(
    random,
    point,
    sliceWidth,
    adapts,
    (trial, out) => {
      value.set(trial);
      const density = logDensity();
      for (let lane = 0; lane < LANES; lane++) out[lane] = density[lane] + logPartialPrior(partial, lane);
    },
    effort,
  );
}
