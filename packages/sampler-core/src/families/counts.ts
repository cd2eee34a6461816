// Counts with mean μ = exp(η): Poisson, and negative binomial with variance μ + μ²/shape.
import { mean } from '../math/vectors.js';
import { missingIn, valuesAt } from '../model/rows.js';
import { readCounts, type Family } from './family.js';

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

  latentVariance: ({ meanResponse }) => Math.log1p(1 / meanResponse),
};

export const negbinomial: Family = {
  ...poisson,
  name: 'negbinomial',
  likelihoods: { log: 'negbinomial' },
  extra: 'shape',
  latentVariance: ({ meanResponse }, shape) => Math.log1p(1 / meanResponse + 1 / shape),
};
