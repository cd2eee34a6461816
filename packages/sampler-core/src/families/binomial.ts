// y ~ Binomial(trials, logistic(η))
import { randomBinomial } from 'd3-random';
import { missingIn, valuesAt } from '../columns/exclusions.js';
import { logGamma, logistic, softplus } from '../math/special.js';
import { mean, sum } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import { LOGISTIC_VARIANCE, outOfRange, checkCounts, type Family, type Response } from './family.js';
import { discreteInterval, simulatedInterval, type Predictive } from './predictive.js';

export function successes(values: Float64Array, trials: Float64Array | null): Omit<Response, 'resolved' | 'warnings'> {
  return {
    values,
    sizes: trials,
    typical: Math.log(sum(values) / ((trials ? sum(trials) : values.length) - sum(values))),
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

export const binomial: Family<'binomial'> = {
  name: 'binomial',
  suits: 'successes in trials',
  likelihoods: { logit: 'binomial' },
  field: 'trials',
  parameters: [],

  read(response, { trials: trialsColumn }, numbersIn) {
    const column = response.name;
    if (trialsColumn === undefined) {
      throw new ModelError(
        'invalid_model',
        'The binomial family needs "trials", the column with the number of trials. For one trial a row, use bernoulli.',
        ['trials'],
      );
    }
    const values = checkCounts(column, response.numbers(), 'a number of successes');
    const trials = checkCounts(trialsColumn, numbersIn(trialsColumn), 'a number of trials');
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
        resolved: { trials: trialsColumn },
        warnings: [],
      }),
    };
  },

  predictive: countOfSuccesses,
  latentVariance: () => LOGISTIC_VARIANCE,
};
