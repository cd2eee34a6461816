// Simulates a sample of the rows from the fit, through nothing but the family's simulator, mean and density.
import { categoryValues } from '../../families/cumulative.js';
import { familyNamed } from '../../families/index.js';
import type { Predictive, RowDraws } from '../../families/predictive.js';
import { variance } from '../../math/vectors.js';
import { sampleRows } from '../../model/row-sample.js';
import { quickRandom } from '../../random/seeded.js';
import { CENTRE, emptyRow, REPLICATES, rowPredictor, type CheckDraws } from './draws.js';
import type { CheckedRows } from './rows.js';

/** A hundredth of the rows within these bounds. A thousand show a variance to about 5%. */
const SAMPLE_SIZE = { least: 1000, most: 4000 };
/** So that one wild row does not pass for the spread of all. */
const MAX_SQUARE = 50;
/** Added to the variance of a whole number, whose few simulations may all be the same. */
const ROUNDING_VARIANCE = 0.25;

/** A statistic of the data, and of the simulated data, in each draw. */
export interface Pairs {
  observed: Float64Array;
  simulated: Float64Array;
}

export interface Simulation {
  /** The sampled rows. */
  sample: Int32Array;
  isDiscrete: boolean;
  /** Σ (y − mean)² / variance */
  squares: Pairs;
  zeros: Pairs;
  ones: Pairs;
  /** In each draw, the largest surprise of a simulated row. */
  extremes: Float64Array;
  /** By sampled row: its surprise at the centre, and that of one simulation of it. */
  surprises: Pairs;
  /** By sampled row: the variance of its noise, and as a share of that, the posterior variance of its mean. */
  noise: Float64Array;
  leverage: Float64Array;
}

/** Measures one row at a time against its distribution. */
export class RowJudge {
  readonly row: RowDraws;
  readonly predictive: Predictive;
  /** The values of the categories, if it has any. */
  readonly scale: number[] | undefined;
  readonly isDiscrete: boolean;

  constructor(draws: CheckDraws) {
    const { family, categories } = draws.model;
    this.row = emptyRow(draws);
    this.predictive = familyNamed(family).predictive;
    this.scale = categories && categoryValues(categories);
    const simulate = this.predictive.simulator(this.row, quickRandom(1));
    this.isDiscrete = Boolean(this.scale) || draws.chosen.every((_, draw) => Number.isSafeInteger(simulate(draw)));
  }

  /** On the scale of a prediction, from how the family holds it. */
  valueOf(response: number): number {
    return this.scale ? this.scale[response] : response;
  }

  /** ±√(2 log(p(typical) / p(y))): for a Gaussian the standardised residual, and for other families its like. */
  surprise(draw: number, response: number, mean = this.predictive.mean(this.row, draw)): number {
    const { predictive, row } = this;
    const usual = this.isDiscrete ? Math.round(mean) : mean;
    if (!this.scale && response === usual) return 0;
    const typical = this.scale ? 0 : predictive.logDensity(row, draw, usual);
    const drop = Math.min(typical - predictive.logDensity(row, draw, response), Number.MAX_VALUE / 2);
    return drop > 0 ? Math.sign(this.valueOf(response) - mean) * Math.sqrt(2 * drop) : 0;
  }
}

function pairs(length: number): Pairs {
  return { observed: new Float64Array(length), simulated: new Float64Array(length) };
}

/** A row's variance is taken from the other draws' simulations, so that the data and each simulation are treated alike. */
function addSquares(totals: Pairs, { observed, simulated }: Pairs, noise: number, floor: number): void {
  for (let draw = 0; draw < REPLICATES; draw++) {
    const precision = 1 / (floor + (REPLICATES * noise - simulated[draw]) / (REPLICATES - 1));
    totals.observed[draw] += Math.min(MAX_SQUARE, observed[draw] * precision) || 0;
    totals.simulated[draw] += Math.min(MAX_SQUARE, simulated[draw] * precision) || 0;
  }
}

export function simulateSample(rows: CheckedRows, draws: CheckDraws, judge: RowJudge): Simulation {
  const { response, sizes, frequencies } = rows;
  const { row, predictive, scale, isDiscrete } = judge;
  const random = quickRandom(draws.seed);
  const wanted = Math.min(SAMPLE_SIZE.most, Math.max(SAMPLE_SIZE.least, Math.floor(response.length / 100)));
  const sample = sampleRows(response.length, frequencies, wanted, random);
  const [predict, simulate] = [rowPredictor(rows, draws), predictive.simulator(row, random)];
  const [squares, zeros, ones, own] = Array.from({ length: 4 }, () => pairs(REPLICATES));
  const surprises = pairs(sample.length);
  const [extremes, means, noise, leverage] = [REPLICATES, REPLICATES, sample.length, sample.length].map(
    (length) => new Float64Array(length),
  );

  sample.forEach((index, slot) => {
    predict(index, row.predictor);
    row.size = sizes ? sizes[index] : 1;
    const value = judge.valueOf(response[index]);
    for (let draw = 0; draw < REPLICATES; draw++) {
      const mean = (means[draw] = predictive.mean(row, draw));
      const simulated = simulate(draw);
      own.observed[draw] = (value - mean) ** 2;
      noise[slot] += (own.simulated[draw] = (simulated - mean) ** 2) / REPLICATES;
      if (value === 0) zeros.observed[draw]++;
      if (simulated === 0) zeros.simulated[draw]++;
      if (value === 1) ones.observed[draw]++;
      if (simulated === 1) ones.simulated[draw]++;
      surprises.simulated[slot] = judge.surprise(draw, scale ? scale.indexOf(simulated) : simulated, mean);
      extremes[draw] = Math.max(extremes[draw], Math.abs(surprises.simulated[slot]));
    }
    addSquares(squares, own, noise[slot], isDiscrete ? ROUNDING_VARIANCE : 0);
    surprises.observed[slot] = judge.surprise(CENTRE, response[index]);
    leverage[slot] = variance(means) / noise[slot];
  });
  return { sample, isDiscrete, squares, zeros, ones, extremes, surprises, noise, leverage };
}
