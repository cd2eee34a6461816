// The links of a chance of success.
import { logistic, logNormalCdf, normalCdf, softplus } from '../math/special.js';

export interface ChanceLink {
  chance: (predictor: number) => number;
  logSuccess: (predictor: number) => number;
  logFailure: (predictor: number) => number;
  /** Of the noise that, added to the predictor, decides the outcome. */
  latentVariance: number;
}

export const CHANCE_LINKS: Readonly<Record<string, ChanceLink>> = {
  logit: {
    chance: logistic,
    logSuccess: (predictor) => -softplus(-predictor),
    logFailure: (predictor) => -softplus(predictor),
    latentVariance: Math.PI ** 2 / 3,
  },
  probit: {
    chance: normalCdf,
    logSuccess: logNormalCdf,
    logFailure: (predictor) => logNormalCdf(-predictor),
    latentVariance: 1,
  },
  cloglog: {
    chance: (predictor) => -Math.expm1(-Math.exp(predictor)),
    logSuccess: (predictor) => (predictor < -40 ? predictor : Math.log(-Math.expm1(-Math.exp(predictor)))),
    logFailure: (predictor) => -Math.exp(Math.min(700, predictor)),
    latentVariance: Math.PI ** 2 / 6,
  },
};
