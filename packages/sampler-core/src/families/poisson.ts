// y ~ Poisson(exp(η))
import { randomPoisson } from 'd3-random';
import { missingNumbers, valuesAt } from '../columns/exclusions.js';
import { logGamma } from '../math/special.js';
import { checkCounts, type Family } from './family.js';
import { simulatedInterval } from './predictive.js';

/** The latent variance is the lognormal approximation of Nakagawa, Johnson and Schielzeth (2017). */
export const poisson: Family<'poisson'> = {
  name: 'poisson',
  suits: 'a Poisson count',
  likelihoods: { log: 'poisson' },
  field: null,
  parameters: [],

  read(response) {
    const counts = checkCounts(response.name, response.numbers(), 'a count');
    return {
      exclusions: [missingNumbers(response.name, counts)],
      select(rows) {
        const values = valuesAt(counts, rows);
        return {
          values,
          sizes: null,
          typical: (average) => Math.log(average(values)),
          openSide: (row) => -Number(values[row] === 0),
          resolved: {},
          warnings: [],
        };
      },
    };
  },

  predictive: {
    mean: ({ predictor }, draw) => Math.exp(predictor[draw]),
    logDensity: ({ predictor }, draw, value) =>
      value * predictor[draw] - Math.exp(predictor[draw]) - logGamma(value + 1),
    simulator({ predictor }, source) {
      const poissonOf = randomPoisson.source(source);
      return (draw) => poissonOf(Math.exp(predictor[draw]))();
    },
    observe(row, tail) {
      return simulatedInterval(this, row, tail);
    },
  },

  remedies: {
    overdispersion: 'Fit the negbinomial family instead.',
    excess_zeros:
      'Fit the zero_inflated_poisson family instead, or zero_inflated_negbinomial if the counts also vary too much.',
  },

  latentVariance: ({ meanResponse }) => Math.log1p(1 / meanResponse),
};
