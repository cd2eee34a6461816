// y ~ N(η, sigma²/weight)
import { readNumbers } from '../covariates/read.js';
import { ModelError } from '../errors.js';
import { mixtureQuantiles } from '../math/normal-mixture.js';
import { normalQuantile } from '../math/normal-quantile.js';
import { missingIn, valuesAt, type Exclusion } from '../model/rows.js';
import type { Table } from '../table.js';
import type { Family } from './family.js';

function readWeights(table: Table, name: string): { weights: Float64Array; exclusions: Exclusion[] } {
  const weights = table.numbers(name);
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative >= 0) {
    throw new ModelError(
      'negative_weight',
      `Row ${negative + 1} has the weight ${weights[negative]} in "${name}". Weights must be 0 or more.`,
      ['weights'],
    );
  }
  const isZero = { reason: `with weight 0 in "${name}"`, applies: (row: number) => weights[row] === 0 };
  return { weights, exclusions: [missingIn(name, (row) => Number.isNaN(weights[row])), isZero] };
}

export const gaussian: Family = {
  name: 'gaussian',
  likelihoods: { identity: 'gaussian' },
  field: 'weights',
  extra: 'sigma',

  read(table, variable, options) {
    const values = readNumbers(table, variable);
    const weighting = options.weights === undefined ? null : readWeights(table, options.weights);
    return {
      exclusions: [missingIn(variable.column, (row) => Number.isNaN(values[row])), ...(weighting?.exclusions ?? [])],
      select: (rows) => ({
        values: valuesAt(values, rows),
        sizes: weighting && valuesAt(weighting.weights, rows),
        typical: 0,
        openSide: () => 0,
        resolved: weighting ? { weights: options.weights } : {},
        warnings: [],
      }),
    };
  },

  predictive: {
    mean: ({ predictor }, draw) => predictor[draw],
    logDensity({ predictor, extra, size }, draw, value) {
      const precision = size / extra[draw] ** 2;
      return 0.5 * (Math.log(precision / (2 * Math.PI)) - precision * (value - predictor[draw]) ** 2);
    },
    simulator: (row, source) => (draw) =>
      row.predictor[draw] + (row.extra[draw] / Math.sqrt(row.size)) * normalQuantile(source()),
    observe({ predictor, extra, size }, tail) {
      const [lower, upper] = mixtureQuantiles(predictor, extra, 1 / Math.sqrt(size), [tail, 1 - tail]);
      return { lower, upper };
    },
  },

  latentVariance: ({ meanInverseSize }, sigma) => meanInverseSize * sigma * sigma,
};
