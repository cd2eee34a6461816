import { logistic, millsRatio, softplus } from '../../math/special.js';
import type { LikelihoodName, RowKernels } from '../kernels.js';

/** The log density, its slope, minus its second derivative, and its slope in the upper threshold. */
type Row = (response: number, size: number, predictor: number, parameter: (index: number) => number) => number[];

function logisticRow(successes: number, trials: number, x: number): number[] {
  return [successes * x - trials * softplus(x), successes - trials * logistic(x), trials * logistic(x) * logistic(-x)];
}

const ROWS: Record<LikelihoodName, Row> = {
  gaussian(response, weight, predictor, parameter) {
    const precision = parameter(0) * weight;
    return [-0.5 * precision * (response - predictor) ** 2, precision * (response - predictor), precision];
  },

  poisson(count, logCount, predictor) {
    const mean = Math.exp(predictor);
    return [count * (predictor - logCount) + count - mean, count - mean, mean];
  },

  binomial: logisticRow,

  negbinomial: (count, _size, predictor, parameter) =>
    logisticRow(count, count + parameter(0), predictor - parameter(1)),

  ordinalLogit(category, _size, predictor, parameter) {
    const [lower, upper] = [parameter(4 * category) - predictor, parameter(4 * category + 1) - predictor];
    return [
      parameter(4 * category + 2) - softplus(-upper) - softplus(lower),
      logistic(lower) - logistic(-upper),
      logistic(lower) * logistic(-lower) + logistic(upper) * logistic(-upper),
      logistic(-upper) + parameter(4 * category + 3),
    ];
  },

  ordinalProbit(category, _size, predictor, parameter) {
    const [lower, upper] = [parameter(4 * category) - predictor, parameter(4 * category + 1) - predictor];
    const isReflected = lower > -upper;
    const [low, high] = isReflected ? [-upper, -lower] : [lower, upper];
    const logUnit = -0.5 * Math.min(high, 0) ** 2;
    const [lowDensity, highDensity] = [Math.exp(-0.5 * low * low - logUnit), Math.exp(-0.5 * high * high - logUnit)];
    const highTail = highDensity * millsRatio(Math.abs(high));
    const mass = Math.max(
      (high < 0 ? highTail : Math.sqrt(2 * Math.PI) - highTail) - lowDensity * millsRatio(-low),
      1e-100,
    );
    const pull = (lowDensity - highDensity) / mass;
    const curvature = pull * pull + (high * highDensity - low * lowDensity) / mass;
    return [
      logUnit + Math.log(mass),
      isReflected ? -pull : pull,
      Math.max(0, curvature),
      (isReflected ? lowDensity : highDensity) / mass,
    ];
  },
};

export const rowKernels: RowKernels = {
  addTerm({ column, codes, values }, first, coefficients, base, target) {
    for (let i = 0; i < base.length; i++) {
      const row = first + (i >> 1);
      target[i] =
        base[i] + (values ? values[row] : 1) * coefficients[2 * (column + (codes ? codes[row] : 0)) + (i & 1)];
    }
  },

  sumTerm({ column, codes, values }, first, source, sums) {
    for (let i = 0; i < source.length; i++) {
      const row = first + (i >> 1);
      sums[2 * (column + (codes ? codes[row] : 0)) + (i & 1)] += (values ? values[row] : 1) * source[i];
    }
  },

  likelihood({ name, response, sizes }, first, parameters, predictor, logDensities, derivatives) {
    for (let i = 0; i < predictor.length; i++) {
      const row = first + (i >> 1);
      const values = ROWS[name](response[row], sizes[row], predictor[i], (index) => parameters[2 * index + (i & 1)]);
      logDensities[i] = values[0];
      if (!derivatives) continue;
      derivatives.slopes[i] = values[1];
      derivatives.curvatures[i] = values[2];
      if (values.length > 3) derivatives.upperSlopes[i] = values[3];
    }
  },
};
