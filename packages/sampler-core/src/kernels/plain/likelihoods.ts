import { digamma, logGamma, logistic, logNormalCdf, millsRatio, softplus } from '../../math/special.js';
import type { RowKernelName } from '../row-kernels.js';

/** The log density, its slope, minus its second derivative, and its slope in the upper threshold. */
type Row = (response: number, size: number, predictor: number, parameter: (index: number) => number) => number[];

export function softplusRow(weight: number, x: number): number[] {
  return [-weight * softplus(x), -weight * logistic(x), weight * logistic(x) * logistic(-x)];
}

function logRising(x: number, count: number): number {
  return logGamma(x + count) - logGamma(x);
}

/** The count's terms, or for a count of 0 those of the mixture. */
function inflated(count: number, inflation: number, [logDensity, slope, curvature]: number[]): number[] {
  if (count > 0) return [Math.log1p(-inflation) + logDensity, slope, curvature];
  const counted = (1 - inflation) * Math.exp(logDensity);
  const share = counted / (inflation + counted);
  return [Math.log(inflation + counted), share * slope, Math.max(0, share * (curvature - (1 - share) * slope * slope))];
}

export const ROWS: Record<RowKernelName, Row> = {
  poisson: (_response, _size, predictor) => [-Math.exp(predictor), -Math.exp(predictor), Math.exp(predictor)],

  logistic: (_response, _size, predictor) => softplusRow(1, predictor),

  negbinomial: (count, _size, predictor, parameter) => softplusRow(count + parameter(0), predictor),

  probit(successes, trials, predictor) {
    const [up, down] = [predictor, -predictor].map((x) => {
      const ratio = Math.exp(-0.5 * x * x - logNormalCdf(x)) / Math.sqrt(2 * Math.PI);
      return [logNormalCdf(x), ratio, ratio * (ratio + x)];
    });
    return up.map((value, order) => successes * value + (order === 1 ? -1 : 1) * (trials - successes) * down[order]);
  },

  cloglog(successes, trials, predictor) {
    const rate = Math.exp(predictor);
    const [lost, ratio] = [(trials - successes) * rate, rate / Math.expm1(rate)];
    return [
      successes * Math.log(-Math.expm1(-rate)) - lost,
      successes * ratio - lost,
      successes * ratio * (rate + ratio - 1) + lost,
    ];
  },

  student(response, _size, predictor, parameter) {
    const [variance, freedom, residual] = [parameter(0) ** 2, parameter(1), response - predictor];
    return [
      logRising(freedom / 2, 0.5) -
        0.5 * (Math.log(freedom * variance) + (freedom + 1) * Math.log1p(residual ** 2 / (freedom * variance))),
      ((freedom + 1) * residual) / (freedom * variance + residual ** 2),
      (freedom + 1) / ((freedom + 3) * variance),
    ];
  },

  gamma(logResponse, _size, predictor, parameter) {
    const [shape, ratio] = [parameter(0), Math.exp(logResponse - predictor)];
    return [shape * (Math.log(shape * ratio) - ratio) - logGamma(shape), shape * (ratio - 1), shape * ratio];
  },

  beta(logOdds, _size, predictor, parameter) {
    const [mean, rest, phi] = [logistic(predictor), logistic(-predictor), parameter(0)];
    const [a, b] = [mean * phi, rest * phi];
    const roughTrigamma = (x: number): number => 1 / (x * x) + 1 / (x + 0.5);
    return [
      logGamma(phi) - logGamma(a) - logGamma(b) + a * logOdds,
      a * rest * (logOdds - digamma(a) + digamma(b)),
      (a * rest) ** 2 * (roughTrigamma(a) + roughTrigamma(b)),
    ];
  },

  betaBinomial(successes, trials, predictor, parameter) {
    const [mean, rest, phi] = [logistic(predictor), logistic(-predictor), parameter(0)];
    const [a, b, failures] = [mean * phi, rest * phi, trials - successes];
    return [
      logRising(a, successes) + logRising(b, failures),
      a * rest * (digamma(a + successes) - digamma(a) - digamma(b + failures) + digamma(b)),
      (mean * rest * trials * (phi + 1)) / (phi + trials),
    ];
  },

  zeroInflatedPoisson(count, _size, predictor, parameter) {
    const mean = Math.exp(predictor);
    return inflated(count, parameter(0), [-mean, -mean, mean]);
  },

  zeroInflatedNegbinomial(count, _size, predictor, parameter) {
    const shape = parameter(0);
    return inflated(count, parameter(1), softplusRow(count + shape, predictor - Math.log(shape)));
  },

  ordinalProbit(category, _size, predictor, parameter) {
    const [lower, upper] = [parameter(2 * category) - predictor, parameter(2 * category + 1) - predictor];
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
