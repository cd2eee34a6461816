// Successes in trials, where each row has a chance of its own from Beta(μ phi, (1 − μ) phi) and μ = logistic(η).
import { randomBinomial } from 'd3-random';
import { logGamma, logistic } from '../math/special.js';
import { betaShapes, logBeta, PHI, shareSimulator } from './beta.js';
import { binomial } from './binomial.js';
import type { Family } from './family.js';
import { CHANCE_LINKS } from './links.js';
import { simulatedInterval } from './predictive.js';

export const betaBinomial: Family<'beta_binomial'> = {
  name: 'beta_binomial',
  suits: 'successes in trials, with chances that vary by row',
  likelihoods: { logit: 'betaBinomial' },
  field: 'trials',
  parameters: [{ ...PHI, improperIfFlat: 'no data rule out the binomial limit' }],

  read: (response, options, numbersIn) => binomial.read(response, options, numbersIn),

  predictive: {
    mean: ({ predictor, size }, draw) => size * logistic(predictor[draw]),
    logDensity(row, draw, value) {
      const [[a, b], failures] = [betaShapes(row, draw), row.size - value];
      return (
        logGamma(row.size + 1) -
        logGamma(value + 1) -
        logGamma(failures + 1) +
        logBeta(a + value, b + failures) -
        logBeta(a, b)
      );
    },
    simulator(row, source) {
      const [binomialOf, drawChance] = [randomBinomial.source(source), shareSimulator(row, source)];
      return (draw) => binomialOf(row.size, drawChance(draw))();
    },
    observe(row, tail) {
      return simulatedInterval(this, row, tail);
    },
  },

  latentVariance: () => CHANCE_LINKS.logit.latentVariance,
};
