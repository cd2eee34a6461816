import { bernoulli } from './bernoulli.js';
import { binomial } from './binomial.js';
import { cumulative } from './cumulative.js';
import type { Family } from './family.js';
import { gaussian } from './gaussian.js';
import { negbinomial } from './negbinomial.js';
import { poisson } from './poisson.js';

const DECLARED = [gaussian, bernoulli, binomial, poisson, negbinomial, cumulative] as const;

export type FamilyName = (typeof DECLARED)[number]['name'];

/** The first is the default. */
export const FAMILIES: readonly Family<FamilyName>[] = DECLARED;

/** For a name that a resolved model holds. */
export function familyNamed(name: string): Family {
  const family = FAMILIES.find((candidate) => candidate.name === name);
  if (!family) throw new Error(`There is no family "${name}"`);
  return family;
}
