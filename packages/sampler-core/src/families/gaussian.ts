// y ~ N(η, sigma²/weight)
import { missingNumbers, valuesAt, zerosIn, type Exclusion } from '../columns/exclusions.js';
import { mixtureQuantiles } from '../math/normal-mixture.js';
import { normalQuantile } from '../math/normal-quantile.js';
import { countBetween } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import type { Family } from './family.js';

function checkWeights(name: string, weights: Float64Array): { weights: Float64Array; exclusions: Exclusion[] } {
  const negative = countBetween(weights, -Infinity, 0) > 0 ? weights.findIndex((weight) => weight < 0) : -1;
  if (negative >= 0) {
    throw new ModelError(
      'negative_weight',
      `Row ${negative + 1} has the weight ${weights[negative]} in "${name}". Weights must be 0 or more.`,
      ['weights'],
    );
  }
  return { weights, exclusions: [missingNumbers(name, weights), zerosIn(`with weight 0 in "${name}"`, weights)] };
}

export const gaussian: Family<'gaussian'> = {
  name: 'gaussian',
  suits: 'a measurement',
  likelihoods: { identity: 'gaussian' },
  field: 'weights',
  isContinuous: true,
  parameters: [{ name: 'sigma', support: 'scale', defaultPrior: null }],

  read(response, options, numbersIn) {
    const values = response.numbers();
    const weighting = options.weights === undefined ? null : checkWeights(options.weights, numbersIn(options.weights));
    return {
      exclusions: [missingNumbers(response.name, values), ...(weighting?.exclusions ?? [])],
      select: (rows) => ({
        values: valuesAt(values, rows),
        sizes: weighting && valuesAt(weighting.weights, rows),
        typical: () => 0,
        openSide: () => 0,
        resolved: weighting ? { weights: options.weights } : {},
        warnings: [],
      }),
    };
  },

  predictive: {
    mean: ({ predictor }, draw) => predictor[draw],
    logDensity({ predictor, parameters: [sigma], size }, draw, value) {
      const precision = size / sigma[draw] ** 2;
      return 0.5 * (Math.log(precision / (2 * Math.PI)) - precision * (value - predictor[draw]) ** 2);
    },
    logDensities(row) {
      const halfPrecisions = row.parameters[0].map((sigma) => 0.5 / sigma ** 2);
      const logHeights = halfPrecisions.map((half) => 0.5 * Math.log(half / Math.PI));
      return (value, target) => {
        const { predictor, size } = row;
        const ofSize = size === 1 ? 0 : 0.5 * Math.log(size);
        for (let draw = 0; draw < target.length; draw++) {
          const residual = value - predictor[draw];
          target[draw] = ofSize + logHeights[draw] - size * halfPrecisions[draw] * residual * residual;
        }
      };
    },
    simulator: (row, source) => (draw) =>
      row.predictor[draw] + (row.parameters[0][draw] / Math.sqrt(row.size)) * normalQuantile(source()),
    observe({ predictor, parameters: [sigma], size }, tail) {
      const [lower, upper] = mixtureQuantiles(predictor, sigma, 1 / Math.sqrt(size), [tail, 1 - tail]);
      return { lower, upper };
    },
  },

  remedies: {
    overdispersion: 'Loosen the prior on "sigma", or check the units of the weights.',
    outliers: 'If they are right, fit the student family, or lognormal if the response is an amount above 0.',
  },

  latentVariance: ({ meanInverseSize }, [sigma]) => meanInverseSize * sigma * sigma,
};
