// Counts with mean μ = exp(η) and variance μ + μ²/shape.
import { randomGamma, randomPoisson } from 'd3-random';
import { logGamma, softplus } from '../math/special.js';
import type { Family } from './family.js';
import { poisson } from './poisson.js';

export const negbinomial: Family<'negbinomial'> = {
  ...poisson,
  name: 'negbinomial',
  suits: 'a count',
  likelihoods: { log: 'negbinomial' },
  parameters: [
    {
      name: 'shape',
      support: 'scale',
      defaultPrior: { kind: 'cauchy', scale: 10 },
      improperIfFlat: 'no data rule out the Poisson limit',
      most: Math.exp(20),
    },
  ],

  predictive: {
    ...poisson.predictive,
    logDensity({ predictor, parameters: [shapes] }, draw, value) {
      const [shape, logit] = [shapes[draw], predictor[draw] - Math.log(shapes[draw])];
      return (
        value * logit -
        (value + shape) * softplus(logit) +
        logGamma(value + shape) -
        logGamma(shape) -
        logGamma(value + 1)
      );
    },
    simulator({ predictor, parameters: [shapes] }, source) {
      const [poissonOf, gammaOf] = [randomPoisson.source(source), randomGamma.source(source)];
      return (draw) => poissonOf(gammaOf(shapes[draw], Math.exp(predictor[draw]) / shapes[draw])())();
    },
  },

  remedies: {
    overdispersion: 'Loosen any prior on "shape", or add a grouping term with a level for each row.',
    excess_zeros: 'Fit the zero_inflated_negbinomial family instead.',
  },

  latentVariance: ({ meanResponse }, [shape]) => Math.log1p(1 / meanResponse + 1 / shape),
};
