import { MILLS_COEFFICIENTS } from '../../dist/math/special.js';

export const LIKELIHOODS = ['poisson', 'logistic', 'negbinomial', 'ordinalProbit'];

/** Random data for a likelihood kernel, and its parameters. Ordered categories are cut at `cuts`. */
export function likelihoodCase({ arena, random }, name, rows, cuts = [-1.5, 0.2, 0.9]) {
  const response = Array.from({ length: rows }, () => random.below(4));
  const sizes = response.map((value) => Math.max(1, value + random.below(2)));
  const table = [-1e6, ...cuts].flatMap((lower, category) => [lower, cuts[category] ?? 1e6]);
  const likelihood = {
    name,
    response: arena.doublesFrom(response),
    sizes: arena.doublesFrom(sizes),
    mills: arena.doublesFrom(MILLS_COEFFICIENTS),
  };
  return [likelihood, arena.broadcast(name.startsWith('ordinal') ? table : [2.5])];
}
