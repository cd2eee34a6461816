// Seeded tables from models that are right, and from models with one planted misfit.
import { tableFromColumns, type ModelOptions, type Table } from '@crosshatch/sampler-core';
import { seededRandom } from '@crosshatch/sampler-core/simulate';

type Random = ReturnType<typeof seededRandom>;

/** Draws a response, given its linear predictor and its row. */
export type Respond = (random: Random, predictor: number, row: number) => number;

export interface Design {
  rows: number;
  users: number;
  items: number;
}

const TRIALS = 20;

function poisson(random: Random, mean: number): number {
  let count = 0;
  for (let time = -Math.log(random.uniform()); time < mean; count++) time -= Math.log(random.uniform());
  return count;
}

function gamma(random: Random, wholeShape: number): number {
  return Array.from({ length: wholeShape }, () => -Math.log(random.uniform())).reduce((sum, own) => sum + own);
}

const latent = (random: Random, predictor: number): number => predictor + Math.log(1 / random.uniform() - 1);
const gaussian: Respond = (random, predictor) => 5 + predictor + 0.7 * random.normal();
const count: Respond = (random, predictor) => poisson(random, Math.exp(1.5 + predictor));
const wideCount: Respond = (random, predictor) => poisson(random, (Math.exp(1.5 + predictor) * gamma(random, 3)) / 3);
const successes: Respond = (random, predictor) =>
  Array.from({ length: TRIALS }, () => latent(random, predictor)).filter((value) => value > 0).length;

const blurred =
  (respond: Respond, sd: number): Respond =>
  (random, predictor, row) =>
    respond(random, predictor + sd * random.normal(), row);
const zeroed =
  (respond: Respond, share: number): Respond =>
  (random, predictor, row) =>
    random.uniform() < share ? 0 : respond(random, predictor, row);
const spoiled =
  (respond: Respond, spoil: (value: number) => number): Respond =>
  (random, predictor, row) =>
    row === 17 ? spoil(respond(random, predictor, row)) : respond(random, predictor, row);

export const RIGHT: [name: string, family: string, respond: Respond][] = [
  ['a measurement', 'gaussian', gaussian],
  ['whole stars', 'gaussian', (...row) => Math.max(1, Math.min(5, Math.round(gaussian(...row) - 0.5)))],
  ['clicks', 'bernoulli', (random, predictor) => Number(latent(random, predictor) > 1)],
  ['successes', 'binomial', successes],
  ['counts', 'poisson', count],
  ['rare counts', 'poisson', (random, predictor, row) => count(random, predictor - 2.5, row)],
  ['wide counts', 'negbinomial', wideCount],
  [
    'categories',
    'cumulative',
    (random, predictor) => Math.max(1, Math.min(5, 3 + Math.round(latent(random, predictor) / 1.5))),
  ],
  [
    'wild measurements',
    'student',
    (random, predictor) => predictor + random.normal() / Math.sqrt(gamma(random, 2) / 2),
  ],
  ['long-tailed amounts', 'lognormal', (random, predictor) => Math.exp(predictor + random.normal())],
  ['amounts', 'gamma', (random, predictor) => Math.exp(predictor) * gamma(random, 2)],
  ['counts with extra zeros', 'zero_inflated_poisson', zeroed(count, 0.3)],
];

export const PLANTED: [check: string, name: string, family: string, respond: Respond][] = [
  ['overdispersion', 'counts, with extra noise of sd 0.3', 'poisson', blurred(count, 0.3)],
  ['overdispersion', 'counts, with extra noise of sd 0.6', 'poisson', blurred(count, 0.6)],
  ['overdispersion', 'successes, with extra noise of sd 0.6', 'binomial', blurred(successes, 0.6)],
  ['excess_zeros', 'counts, a tenth set to 0', 'poisson', zeroed(count, 0.1)],
  ['excess_zeros', 'counts, 30% set to 0', 'poisson', zeroed(count, 0.3)],
  ['excess_zeros', 'wide counts, 30% set to 0', 'negbinomial', zeroed(wideCount, 0.3)],
  ['excess_zeros', 'successes, a tenth set to 0', 'binomial', zeroed(successes, 0.1)],
  ['outliers', 'one measurement coded 999', 'gaussian', spoiled(gaussian, () => 999)],
  ['outliers', 'one measurement 12 sd too high', 'gaussian', spoiled(gaussian, (value) => value + 12 * 0.7)],
  ['outliers', 'one count coded 999', 'poisson', spoiled(count, () => 999)],
  ['outliers', 'one wide count coded 999', 'negbinomial', spoiled(wideCount, () => 999)],
];

export function simulateCase(
  family: string,
  respond: Respond,
  { rows, users, items }: Design,
  seed: number,
): { table: Table; model: ModelOptions } {
  const random = seededRandom(seed);
  const each = (length: number, draw: () => number): number[] => Array.from({ length }, draw);
  const [ofUser = [], ofItem = []] = [users, items].map((levels) => each(levels, () => 0.5 * random.normal()));
  const [user = [], item = []] = [users, items].map((levels) =>
    each(rows, () => Math.floor(levels * random.uniform())),
  );
  const x = each(rows, () => random.normal());
  const y = x.map((value, row) =>
    respond(random, 0.3 * value + (ofUser[user[row] ?? 0] ?? 0) + (ofItem[item[row] ?? 0] ?? 0), row),
  );
  return {
    table: tableFromColumns({ user, item, x, y, n: each(rows, () => TRIALS) }),
    model: { formula: 'y ~ x + (1 | user) + (1 | item)', family, trials: family === 'binomial' ? 'n' : undefined },
  };
}
