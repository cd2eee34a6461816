// y ~ Binomial(trials, logistic(η))
import { randomBinomial } from 'd3-random';
import { missingIn, valuesAt } from '../columns/exclusions.js';
import { logGamma, logistic, softplus } from '../math/special.js';
import { mean } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import { LOGISTIC_VARIANCE, outOfRange, checkCounts, type Family, type Response } from './family.js';
import { discreteInterval, simulatedInterval, type Predictive } from './predictive.js';

export function successes(values: Float64Array, trials: Float64Array | null): Omit<Response, 'resolved' | 'warnings'> {
  return {
    values,
    sizes: trials,
    typical: (average) => Math.log(average(values) / ((trials ? average(trials) : 1) - average(values))),
    openSide: (row) => Number(values[row] === (trials ? trials[row] : 1)) - Number(values[row] === 0),
  };
}

export const countOfSuccesses: Predictive = {
  mean: ({ predictor, size }, draw) => size * logistic(predictor[draw]),
  logDensity: ({ predictor, size }, draw, value) =>
    value * predictor[draw] -
    size * softplus(predictor[draw]) +
    (size > 1 ? logGamma(size + 1) - logGamma(value + 1) - logGamma(size - value + 1) : 0),
  simulator(row, source) {
    const binomialOf = randomBinomial.source(source);
    return (draw) => binomialOf(row.size, logistic(row.predictor[draw]))();
  },
  observe(row, tail) {
    const { predictor, size } = row;
    if (size > 1) return simulatedInterval(this, row, tail);
    const chance = mean(predictor.map(logistic));
    return discreteInterval([0, 1], [1 - chance, chance], tail);
  },
};

/** A proportion may have been rounded, to two decimals or more. */
function successesOfShares(column: string, shares: Float64Array, trials: Float64Array): Float64Array {
  return shares.map((share, row) => {
    if (share < 0 || share > 1)
      throw outOfRange(
        column,
        row,
        share,
        'with "weights" the response is a proportion, from 0 to 1. For a count of successes, give "trials"',
      );
    const count = Math.round(share * trials[row]);
    const error = Math.abs(count / trials[row] - share);
    const decimals = (): number => Math.max(2, share.toFixed(7).replace(/0+$/, '').length - 2);
    if (error > 1e-7 && error > 1e-7 + 0.5 / 10 ** decimals())
      throw outOfRange(column, row, share, `that is no whole number of successes in its ${trials[row]} trials`);
    return count;
  });
}

export const binomial: Family<'binomial'> = {
  name: 'binomial',
  suits: 'successes in trials',
  likelihoods: { logit: 'logistic' },
  field: 'trials',
  parameters: [],

  read(response, { trials: given, weights }, numbersIn) {
    const [column, trialsColumn] = [response.name, given ?? weights];
    if (trialsColumn === undefined) {
      throw new ModelError(
        'invalid_model',
        'The binomial family needs "trials", the column with the number of trials, or cbind(successes, failures) as its response. For one trial a row, use bernoulli.',
        ['trials'],
      );
    }
    const observed = response.numbers();
    if (given !== undefined) checkCounts(column, observed, 'a number of successes');
    const trials = checkCounts(trialsColumn, numbersIn(trialsColumn), 'a number of trials');
    const values = given === undefined ? successesOfShares(column, observed, trials) : observed;
    const excess = values.findIndex((count, row) => count > trials[row]);
    if (excess >= 0)
      throw outOfRange(column, excess, values[excess], `only ${trials[excess]} trials in "${trialsColumn}"`);
    return {
      exclusions: [
        missingIn(column, (row) => Number.isNaN(values[row])),
        missingIn(trialsColumn, (row) => Number.isNaN(trials[row])),
        { reason: `with 0 trials in "${trialsColumn}"`, applies: (row) => trials[row] === 0 },
      ],
      select: (rows) => ({
        ...successes(valuesAt(values, rows), valuesAt(trials, rows)),
        resolved: given === undefined ? { weights } : { trials: given },
        warnings: [],
      }),
    };
  },

  predictive: countOfSuccesses,
  remedies: { overdispersion: 'Add a column that numbers the rows, and a grouping term for it, such as (1 | row).' },
  latentVariance: () => LOGISTIC_VARIANCE,
};
