import { bernoulli } from './bernoulli.js';
import { beta } from './beta.js';
import { betaBinomial } from './beta-binomial.js';
import { binomial } from './binomial.js';
import { cumulative } from './cumulative.js';
import type { Family } from './family.js';
import { gamma } from './gamma.js';
import { gaussian } from './gaussian.js';
import { lognormal } from './lognormal.js';
import { negbinomial } from './negbinomial.js';
import { poisson } from './poisson.js';
import { student } from './student.js';
import { zeroInflatedNegbinomial, zeroInflatedPoisson } from './zero-inflated.js';

const DECLARED = [
  gaussian,
  student,
  lognormal,
  gamma,
  beta,
  bernoulli,
  binomial,
  betaBinomial,
  poisson,
  negbinomial,
  zeroInflatedPoisson,
  zeroInflatedNegbinomial,
  cumulative,
] as const;

export type FamilyName = (typeof DECLARED)[number]['name'];

/** The first is the default. */
export const FAMILIES: readonly Family<FamilyName>[] = DECLARED;

/** For a name that a resolved model holds. */
export function familyNamed(name: string): Family {
  const family = FAMILIES.find((candidate) => candidate.name === name);
  if (!family) throw new Error(`There is no family "${name}"`);
  return family;
}

/** Whether a row's log density is a parabola in its linear predictor. */
export function isQuadratic({ family, link }: { family: string; link: string }): boolean {
  return familyNamed(family).likelihoods[link] === 'gaussian';
}

/** How the expected response follows the linear predictor: as it is, as its exponential, or up to a ceiling. */
export function meanCurve({ family, link }: { family: string; link: string }): 'linear' | 'exponential' | 'bounded' {
  if (link === 'log' || familyNamed(family).fitsLogarithm) return 'exponential';
  return link === 'identity' ? 'linear' : 'bounded';
}
