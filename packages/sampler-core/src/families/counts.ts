// Counts with mean μ = exp(η): Poisson, and negative binomial with variance μ + μ²/shape.
import { randomGamma, randomPoisson } from 'd3-random';
import { logGamma, softplus } from '../math/special.js';
import { mean } from '../math/vectors.js';
import { missingIn, valuesAt } from '../model/rows.js';
import { readCounts, type Family } from './family.js';
import { simulatedInterval } from './predictive.js';

/** The latent variances are the lognormal approximations of Nakagawa, Johnson and Schielzeth (2017). */
export const poisson: Family = {
  name: 'poisson',
  likelihoods: { log: 'poisson' },
  field: null,
  extra: null,

  read(table, { column }) {
    const counts = readCounts(table, column, 'a count');
    return {
      exclusions: [missingIn(column, (row) => Number.isNaN(counts[row]))],
      select(rows) {
        const values = valuesAt(counts, rows);
        return {
          values,
          sizes: null,
          typical: Math.log(mean(values)),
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

  latentVariance: ({ meanResponse }) => Math.log1p(1 / meanResponse),
};

export const negbinomial: Family = {
  ...poisson,
  name: 'negbinomial',
  likelihoods: { log: 'negbinomial' },
  extra: 'shape',

  predictive: {
    ...poisson.predictive,
    logDensity({ predictor, extra }, draw, value) {
      const [shape, logit] = [extra[draw], predictor[draw] - Math.log(extra[draw])];
      return (
        value * logit -
        (value + shape) * softplus(logit) +
        logGamma(value + shape) -
        logGamma(shape) -
        logGamma(value + 1)
      );
    },
    simulator({ predictor, extra }, source) {
      const [poissonOf, gammaOf] = [randomPoisson.source(source), randomGamma.source(source)];
      return (draw) => poissonOf(gammaOf(extra[draw], Math.exp(predictor[draw]) / extra[draw])())();
    },
  },

  latentVariance: ({ meanResponse }, shape) => Math.log1p(1 / meanResponse + 1 / shape),
};
