import { MILLS_COEFFICIENTS } from '../../dist/math/special.js';

export const LIKELIHOODS = ['gaussian', 'poisson', 'binomial', 'negbinomial', 'ordinalLogit', 'ordinalProbit'];

/** Random data for a likelihood kernel, and its parameters. Ordered categories are cut at `cuts`. */
export function likelihoodCase({ arena, random }, name, rows, cuts = [-1.5, 0.2, 0.9]) {
  const response = Array.from({ length: rows }, () => random.below(4));
  const sizes = response.map((value) =>
    name === 'poisson' ? Math.log(value || 1) : Math.max(1, value + random.below(2)),
  );
  const table = [-1e6, ...cuts].flatMap((lower, category) => {
    const upper = cuts[category] ?? 1e6;
    return [lower, upper, Math.log(-Math.expm1(lower - upper)), 1 / Math.expm1(upper - lower)];
  });
  const likelihood = {
    name,
    response: arena.doublesFrom(response),
    sizes: arena.doublesFrom(sizes),
    mills: arena.doublesFrom(MILLS_COEFFICIENTS),
  };
  return [likelihood, arena.broadcast(name.startsWith('ordinal') ? table : [2.5, Math.log(2.5)])];
}
