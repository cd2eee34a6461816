// y ~ Beta(μ phi, (1 − μ) phi), with mean μ = logistic(η).
import { randomBeta } from 'd3-random';
import { logGamma, logistic } from '../math/special.js';
import type { Family, FamilyParameter } from './family.js';
import { readMeasurement } from './measurement.js';
import { simulatedQuantiles, type RowDraws } from './predictive.js';

export const PHI: FamilyParameter = {
  name: 'phi',
  support: 'scale',
  defaultPrior: { kind: 'cauchy', scale: 10 },
  most: Math.exp(16),
};

export function betaShapes({ predictor, parameters: [phi] }: RowDraws, draw: number): [number, number] {
  return [phi[draw] * logistic(predictor[draw]), phi[draw] * logistic(-predictor[draw])];
}

export function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

/** Strictly between 0 and 1, even where tiny shapes leave both of its gamma draws at 0. */
export function shareSimulator(row: RowDraws, source: () => number): (draw: number) => number {
  const betaOf = randomBeta.source(source);
  return (draw) => Math.min(1 - Number.EPSILON, Math.max(Number.MIN_VALUE, betaOf(...betaShapes(row, draw))()));
}

/** The variance of a share's log odds, by the delta method at the mean. */
function logOddsVariance(mean: number, phi: number): number {
  return 1 / (mean * (1 - mean) * (1 + phi));
}

function faultOfShare(value: number): string | null {
  const rule = 'the beta family takes only shares strictly between 0 and 1';
  if (value < 0 || value > 1) return `${rule}. Divide percentages by 100, and for other numbers use gaussian or gamma`;
  return value > 0 && value < 1
    ? null
    : `${rule}. For successes out of trials, which may be none or all, use beta_binomial or binomial`;
}

export const beta: Family<'beta'> = {
  name: 'beta',
  suits: 'a share between 0 and 1',
  likelihoods: { logit: 'beta' },
  field: null,
  isContinuous: true,
  parameters: [PHI],
  kernelResponse: (share) => Math.log(share) - Math.log1p(-share),

  read: (response) => readMeasurement(response, { fault: faultOfShare, link: (mean) => Math.log(mean / (1 - mean)) }),

  predictive: {
    mean: ({ predictor }, draw) => logistic(predictor[draw]),
    logDensity(row, draw, value) {
      const [a, b] = betaShapes(row, draw);
      return (a - 1) * Math.log(value) + (b - 1) * Math.log1p(-value) - logBeta(a, b);
    },
    simulator: shareSimulator,
    observe(row, tail) {
      return simulatedQuantiles(this, row, tail);
    },
  },

  latentVariance: ({ meanResponse }, [phi]) => logOddsVariance(meanResponse, phi),
};
