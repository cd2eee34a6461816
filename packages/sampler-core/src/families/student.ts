// y = η + sigma · t, where t has Student's distribution with nu degrees of freedom.
import { randomGamma } from 'd3-random';
import { normalQuantile } from '../math/normal-quantile.js';
import { logGamma } from '../math/special.js';
import type { Family } from './family.js';
import { readMeasurement } from './measurement.js';
import { simulatedQuantiles } from './predictive.js';

export const student: Family<'student'> = {
  name: 'student',
  suits: 'a measurement with some wild values',
  likelihoods: { identity: 'student' },
  field: null,
  isContinuous: true,
  parameters: [
    { name: 'sigma', support: 'scale', defaultPrior: null },
    {
      name: 'nu',
      support: 'scale',
      defaultPrior: { kind: 'gamma', shape: 2, rate: 0.1 },
      improperIfFlat: 'no data rule out the Gaussian limit',
      least: 1,
      most: 1e6,
    },
  ],

  read: (response) => readMeasurement(response, { fault: () => null, link: (mean) => mean }),

  predictive: {
    mean: ({ predictor }, draw) => predictor[draw],
    logDensity({ predictor, parameters: [sigma, nu] }, draw, value) {
      const [power, spread] = [(nu[draw] + 1) / 2, nu[draw] * sigma[draw] ** 2];
      return (
        logGamma(power) -
        logGamma(power - 0.5) -
        0.5 * Math.log(Math.PI * spread) -
        power * Math.log1p((value - predictor[draw]) ** 2 / spread)
      );
    },
    simulator({ predictor, parameters: [sigma, nu] }, source) {
      const gammaOf = randomGamma.source(source);
      return (draw) =>
        predictor[draw] + (sigma[draw] * normalQuantile(source())) / Math.sqrt(gammaOf(nu[draw] / 2, 2 / nu[draw])());
    },
    observe(row, tail) {
      return simulatedQuantiles(this, row, tail);
    },
  },

  // That of a Gaussian row which says as much about η. The variance itself may be infinite.
  latentVariance: (_, [sigma, nu]) => (sigma * sigma * (nu + 3)) / (nu + 1),
};
