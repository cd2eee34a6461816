import { MILLS_COEFFICIENTS } from '../../dist/math/special.js';

/** These give the expected curvature, or none where the true one is negative. */
export const ROUGHLY_CURVED = ['student', 'beta', 'betaBinomial', 'zeroInflatedPoisson', 'zeroInflatedNegbinomial'];
export const LIKELIHOODS = [
  'poisson',
  'logistic',
  'negbinomial',
  'ordinalProbit',
  'probit',
  'cloglog',
  'gamma',
  ...ROUGHLY_CURVED,
];
const PARAMETERS = { student: [0.8, 3.5], zeroInflatedPoisson: [0.3] };

/** Random data for a likelihood kernel, and its parameters. Ordered categories are cut at `cuts`. */
export function likelihoodCase({ arena, random }, name, rows, cuts = [-1.5, 0.2, 0.9]) {
  // Some counts are beyond those whose rising factorials are multiplied out.
  const counts = Array.from({ length: rows }, () => random.below(name === 'ordinalProbit' || random.below(5) ? 4 : 40));
  const shares = counts.map(random.uniform);
  const response =
    { gamma: shares.map(Math.log), beta: shares.map((share) => Math.log(share / (1 - share))) }[name] ?? counts;
  const sizes = counts.map((count) => Math.max(1, count + random.below(2)));
  const table = [-1e6, ...cuts].flatMap((lower, category) => [lower, cuts[category] ?? 1e6]);
  const likelihood = {
    name,
    response: arena.doublesFrom(response),
    sizes: arena.doublesFrom(sizes),
    mills: arena.doublesFrom(MILLS_COEFFICIENTS),
  };
  return [likelihood, arena.broadcast(name.startsWith('ordinal') ? table : (PARAMETERS[name] ?? [2.5, 0.3]))];
}
