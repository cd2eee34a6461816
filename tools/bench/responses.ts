// 100,000 simulated rows of each kind of response, by 5,000 users and 500 items with skewed activity.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { randomBeta, randomBinomial, randomGamma, randomPoisson } from 'd3-random';
import { temporaryDirectory } from '../harness/processes.js';
import { TRUTH } from '../harness/simulate.js';

const [ROWS, USERS, ITEMS] = [100_000, 5000, 500];
const TRIALS = 10;
const SLOPE_SD = 0.3;

/** `effects` is the sum of the user's and the item's, and `slope` the user's own for x. */
export type Respond = (row: { effects: number; x: number; slope: number }, draw: Draws) => number;

export interface Draws {
  normal(): number;
  event(chance: number): number;
  poisson(mean: number): number;
  /** With mean 1. */
  gamma(shape: number): number;
  beta(mean: number, phi: number): number;
  binomial(chance: number): number;
}

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

/** The columns are user, item, x, n and y. */
export function responseFile(respond: Respond): string {
  const random = seededRandom(1);
  const uniform = (): number => random.uniform();
  const [poisson, gamma, beta, binomial] = [
    randomPoisson.source(uniform),
    randomGamma.source(uniform),
    randomBeta.source(uniform),
    randomBinomial.source(uniform),
  ];
  const draws: Draws = {
    normal: () => random.normal(),
    event: (chance) => Number(uniform() < chance),
    poisson: (mean) => poisson(mean)(),
    gamma: (shape) => gamma(shape, 1 / shape)(),
    beta: (mean, phi) => beta(mean * phi, (1 - mean) * phi)(),
    binomial: (chance) => binomial(TRIALS, chance)(),
  };
  const effects = (count: number, sd: number): number[] => Array.from({ length: count }, () => sd * random.normal());
  const [ofUser, ofItem, slopes] = [
    effects(USERS, TRUTH.sd_user__Intercept),
    effects(ITEMS, TRUTH.sd_item__Intercept),
    effects(USERS, SLOPE_SD),
  ];
  const lines = Array.from({ length: ROWS }, () => {
    const [user = 0, item = 0] = [USERS, ITEMS].map((count) => Math.floor(count * uniform() ** 2));
    const x = Number(random.normal().toFixed(3));
    const y = respond({ effects: (ofUser[user] ?? 0) + (ofItem[item] ?? 0), x, slope: slopes[user] ?? 0 }, draws);
    return `${user},${item},${x},${TRIALS},${Number(y.toPrecision(8))}`;
  });
  const path = join(temporaryDirectory(), 'responses.csv');
  writeFileSync(path, `user,item,x,n,y\n${lines.join('\n')}\n`);
  return path;
}
