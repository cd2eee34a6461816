import { describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { Z_LIMIT, zScore } from './support/dense-posterior.js';
import { randomDesign, randomSource, schemeName, SCHEMES, simulateResponse } from './support/designs.js';

/** Densities of the standard deviation itself, in the user's units. */
const DENSITIES = {
  flat: () => 1,
  'normal(0, 15)': (s) => Math.exp(-0.5 * (s / 15) ** 2),
  'normal(40, 8)': (s) => Math.exp(-0.5 * ((s - 40) / 8) ** 2),
  'student_t(4, 0, 9)': (s) => (1 + (s / 9) ** 2 / 4) ** -2.5,
  'cauchy(0, 6)': (s) => 1 / (1 + (s / 6) ** 2),
  'exponential(0.2)': (s) => Math.exp(-0.2 * s),
  'gamma(3, 0.5)': (s) => s ** 2 * Math.exp(-0.5 * s),
  'gamma_precision(2, 300)': (s) => s ** -2 * Math.exp(-300 / s ** 2) * s ** -3,
};

const columns = randomDesign(3, { rows: 24, factors: { g: { levels: 8 } }, weighted: true });
columns.y = simulateResponse(randomSource(3), columns, { intercept: 100, sds: { g: 20 }, sigma: 25 }).y;

/** E[log sd] and E[log sigma] of the one-way model, with the intercept and levels integrated out, on a grid. */
function byQuadrature(density) {
  const groups = [...new Set(columns.g)].map((label) => {
    const rows = [...columns.g.keys()].filter((row) => columns.g[row] === label);
    const weight = rows.reduce((total, row) => total + columns.w[row], 0);
    const mean = rows.reduce((total, row) => total + columns.w[row] * columns.y[row], 0) / weight;
    return {
      weight,
      mean,
      squares: rows.reduce((total, row) => total + columns.w[row] * (columns.y[row] - mean) ** 2, 0),
    };
  });
  const sums = [0, 0, 0];
  for (let logSd = -10; logSd < 9; logSd += 0.04) {
    for (let logSigma = 1; logSigma < 6; logSigma += 0.04) {
      const [sd, sigma] = [Math.exp(logSd), Math.exp(logSigma)];
      const precisions = groups.map(({ weight }) => 1 / (sd ** 2 + sigma ** 2 / weight));
      const total = precisions.reduce((sum, precision) => sum + precision);
      const centre = groups.reduce((sum, { mean }, g) => sum + precisions[g] * mean, 0) / total;
      let logLikelihood = -(columns.y.length - groups.length) * logSigma - 0.5 * Math.log(total);
      groups.forEach(
        ({ mean, squares }, g) =>
          (logLikelihood +=
            0.5 * (Math.log(precisions[g]) - precisions[g] * (mean - centre) ** 2 - squares / sigma ** 2)),
      );
      const mass = Math.exp(logLikelihood) * density(sd) * density(sigma) * sd * sigma;
      [1, logSd, logSigma].forEach((value, index) => (sums[index] += mass * value));
    }
  }
  return [sums[1] / sums[0], sums[2] / sums[0]];
}

describe.each(Object.entries(DENSITIES))('under the prior %s', (prior, density) => {
  const exact = byQuadrature(density);
  test.each(SCHEMES.map((scheme) => [schemeName(scheme), scheme]))('%s matches quadrature', async (_, scheme) => {
    const model = { formula: 'y ~ (1 | g)', weights: 'w', priors: { sd: prior, sigma: prior } };
    const { parameterDraws } = await fit(tableFromColumns(columns), model, {
      ...scheme,
      seed: 1,
      warmup: 500,
      draws: 8000,
    });
    exact.forEach((expected, index) => {
      const { z, error } = zScore(parameterDraws[1 + index].map(Math.log), expected);
      expect(Math.abs(z)).toBeLessThan(Z_LIMIT);
      expect(error).toBeLessThan(0.08);
    });
  });
});
