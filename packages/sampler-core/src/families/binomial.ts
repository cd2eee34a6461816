// y ~ Binomial(trials, F(η)), where the link gives F
import { randomBinomial } from 'd3-random';
import { missingNumbers, valuesAt } from '../columns/exclusions.js';
import { logGamma } from '../math/special.js';
import { mean } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import { outOfRange, checkCounts, type Family, type Response } from './family.js';
import { CHANCE_LINKS } from './links.js';
import { discreteInterval, simulatedInterval, type Predictive } from './predictive.js';

export const SUCCESS_LIKELIHOODS = { logit: 'logistic', probit: 'probit', cloglog: 'cloglog' } as const;

export function successes(values: Float64Array, trials: Float64Array | null): Omit<Response, 'resolved' | 'warnings'> {
  return {
    values,
    sizes: trials,
    typical: (average) => Math.log(average(values) / ((trials ? average(trials) : 1) - average(values))),
    openSide: (row) => Number(values[row] === (trials ? trials[row] : 1)) - Number(values[row] === 0),
  };
}

export const countOfSuccesses: Predictive = {
  mean: ({ predictor, size, model }, draw) => size * CHANCE_LINKS[model.link].chance(predictor[draw]),
  logDensity({ predictor, size, model }, draw, value) {
    const link = CHANCE_LINKS[model.link];
    return (
      (value > 0 ? value * link.logSuccess(predictor[draw]) : 0) +
      (value < size ? (size - value) * link.logFailure(predictor[draw]) : 0) +
      (size > 1 ? logGamma(size + 1) - logGamma(value + 1) - logGamma(size - value + 1) : 0)
    );
  },
  simulator(row, source) {
    const [binomialOf, link] = [randomBinomial.source(source), CHANCE_LINKS[row.model.link]];
    return (draw) => binomialOf(row.size, link.chance(row.predictor[draw]))();
  },
  observe(row, tail) {
    const { predictor, size, model } = row;
    if (size > 1) return simulatedInterval(this, row, tail);
    const chance = mean(predictor.map(CHANCE_LINKS[model.link].chance));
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
  likelihoods: SUCCESS_LIKELIHOODS,
  field: 'trials',
  parameters: [],

  read(response, { trials: given, weights }, numbersIn) {
    const [column, trialsColumn] = [response.name, given ?? weights];
    if (trialsColumn === undefined) {
      throw new ModelError(
        'invalid_model',
        'A binomial response needs "trials", the column with the number of trials, or cbind(successes, failures) as its response. For one trial a row, use bernoulli.',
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
        missingNumbers(column, values),
        missingNumbers(trialsColumn, trials),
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
  remedies: {
    overdispersion: 'Fit the beta_binomial family instead.',
    excess_zeros: 'Fit the beta_binomial family instead.',
  },
  latentVariance: ({ link }) => CHANCE_LINKS[link].latentVariance,
};
