// The exact Gaussian posterior by dense linear algebra, sharing nothing with the samplers.
import { inverse, Matrix } from 'ml-matrix';
import { average } from './statistics.js';

/** `design` has a row for each observation; the priors are independent normals, flat where the precision is 0. */
export function densePosterior({ design, y, rowPrecisions, priorPrecisions, priorMeans = [] }) {
  const x = new Matrix(design);
  const weighted = x.clone().mulColumnVector(rowPrecisions).transpose();
  const covariance = inverse(weighted.mmul(x).add(Matrix.diag(priorPrecisions)));
  const pull = Matrix.columnVector(priorPrecisions.map((precision, i) => precision * (priorMeans[i] ?? 0)));
  return { mean: covariance.mmul(weighted.mmul(Matrix.columnVector(y)).add(pull)).to1DArray(), covariance };
}

/** How many standard errors the mean of a series is from `expected`, with the error taken from 40 batch means. */
export function zScore(series, expected) {
  const size = Math.floor(series.length / 40);
  const batches = Array.from({ length: 40 }, (_, batch) => {
    let total = 0;
    for (let draw = batch * size; draw < (batch + 1) * size; draw++) total += series[draw];
    return total / size;
  });
  const mean = average(batches);
  const error = Math.sqrt(average(batches.map((value) => (value - mean) ** 2)) / 39);
  return { z: (mean - expected) / error, error };
}

// Plain loops, here and below, since a callback for each draw takes longer than sampling it.
function centredProducts(left, leftMean, right, rightMean) {
  const products = new Float64Array(left.length);
  for (let draw = 0; draw < left.length; draw++) products[draw] = (left[draw] - leftMean) * (right[draw] - rightMean);
  return products;
}

/** The worst z-score among all means, all variances and a sample of covariances, and the largest error of a mean in sds. */
export function compareWithExact(draws, { mean, covariance }, random) {
  let worstZ = 0;
  let coarsest = 0;
  draws.forEach((series, i) => {
    const { z, error } = zScore(series, mean[i]);
    worstZ = Math.max(worstZ, Math.abs(z));
    coarsest = Math.max(coarsest, error / Math.sqrt(covariance.get(i, i)));
    const correlations = draws.map((_, j) =>
      j === i ? 0 : Math.abs(covariance.get(i, j)) / Math.sqrt(covariance.get(j, j)),
    );
    for (const j of [i, 0, correlations.indexOf(Math.max(...correlations)), random.below(draws.length)]) {
      const products = centredProducts(series, mean[i], draws[j], mean[j]);
      worstZ = Math.max(worstZ, Math.abs(zScore(products, covariance.get(i, j)).z));
    }
  });
  return { worstZ, coarsest };
}

/** Student's t with 39 degrees of freedom passes this less than once in a million times. */
export const Z_LIMIT = 6;

/** Every kept draw of every level of a fit, in the user's units, by term, coefficient and level. */
export function levelDraws({ effects, keptDraws, result }) {
  const kept = keptDraws.perChain * result.sampler.chains;
  return effects.flat().flatMap(({ draws, unit }) => {
    const scaled = new Float64Array(draws);
    for (let index = 0; index < scaled.length; index++) scaled[index] *= unit;
    return Array.from({ length: draws.length / kept }, (_, level) => scaled.subarray(level * kept, (level + 1) * kept));
  });
}

/** A parameter's draws at the iterations where the levels were kept. */
export function thinnedParameter({ parameterDraws, keptDraws, result }, index) {
  const isKept = (draw) => keptDraws.indices?.includes(draw) ?? draw % keptDraws.stride === 0;
  return parameterDraws[index].filter((_, draw) => isKept(draw % result.sampler.draws));
}
