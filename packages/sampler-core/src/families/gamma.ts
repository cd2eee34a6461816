// Amounts with mean μ = exp(η) and variance μ²/shape.
import { randomGamma } from 'd3-random';
import { logGamma } from '../math/special.js';
import type { Family } from './family.js';
import { aboveZero, readMeasurement } from './measurement.js';
import { simulatedQuantiles } from './predictive.js';

export const gamma: Family<'gamma'> = {
  name: 'gamma',
  suits: 'an amount above 0',
  likelihoods: { log: 'gamma' },
  field: null,
  isContinuous: true,
  parameters: [{ name: 'shape', support: 'scale', defaultPrior: { kind: 'cauchy', scale: 10 }, most: Math.exp(20) }],
  kernelResponse: Math.log,

  read: (response) => readMeasurement(response, aboveZero('gamma')),

  predictive: {
    mean: ({ predictor }, draw) => Math.exp(predictor[draw]),
    logDensity({ predictor, parameters: [shapes] }, draw, value) {
      const [shape, logRatio] = [shapes[draw], Math.log(value) - predictor[draw]];
      return shape * (Math.log(shape) + logRatio - Math.exp(logRatio)) - logGamma(shape) - Math.log(value);
    },
    simulator({ predictor, parameters: [shapes] }, source) {
      const gammaOf = randomGamma.source(source);
      return (draw) => Math.max(Number.MIN_VALUE, gammaOf(shapes[draw], Math.exp(predictor[draw]) / shapes[draw])());
    },
    observe(row, tail) {
      return simulatedQuantiles(this, row, tail);
    },
  },

  remedies: { overdispersion: 'Fit the lognormal family, whose tail is longer.' },
  latentVariance: (_, [shape]) => Math.log1p(1 / shape),
};
