import { bernoulli } from './bernoulli.js';
import { binomial } from './binomial.js';
import { negbinomial, poisson } from './counts.js';
import { cumulative } from './cumulative.js';
import type { Family } from './family.js';
import { gaussian } from './gaussian.js';

export const FAMILIES: readonly Family[] = [gaussian, bernoulli, binomial, poisson, negbinomial, cumulative];

/** For a name that a resolved model holds. */
export function familyNamed(name: string): Family {
  const family = FAMILIES.find((candidate) => candidate.name === name);
  if (!family) throw new Error(`There is no family "${name}"`);
  return family;
}
