// log y ~ N(η, sigma²)
import type { Family } from './family.js';
import { gaussian } from './gaussian.js';
import { aboveZero, readMeasurement } from './measurement.js';

const ofLogarithm = gaussian.predictive;

export const lognormal: Family<'lognormal'> = {
  name: 'lognormal',
  suits: 'an amount above 0 with a long tail',
  likelihoods: { identity: 'gaussian' },
  field: null,
  isContinuous: true,
  parameters: gaussian.parameters,
  fitsLogarithm: true,

  read: (response) => readMeasurement(response, aboveZero('lognormal')),

  predictive: {
    mean: ({ predictor, parameters: [sigma] }, draw) => Math.exp(predictor[draw] + sigma[draw] ** 2 / 2),
    logDensity: (row, draw, value) => ofLogarithm.logDensity(row, draw, Math.log(value)) - Math.log(value),
    simulator(row, source) {
      const simulate = ofLogarithm.simulator(row, source);
      return (draw) => Math.exp(simulate(draw));
    },
    observe(row, tail) {
      const { lower, upper } = ofLogarithm.observe(row, tail);
      return { lower: Math.exp(lower), upper: Math.exp(upper) };
    },
  },

  latentVariance: (_, [sigma]) => sigma * sigma,
};
