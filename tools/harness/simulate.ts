// Simulated ratings with known true values, in which a few users and items account for most rows.
import { closeSync, openSync, writeSync } from 'node:fs';
import { seededRandom } from '@crosshatch/sampler-core/simulate';

export interface Simulation {
  rows: number;
  users: number;
  items: number;
  seed: number;
  /** Each item belongs to one of this many genres, which has an effect too. */
  genres?: number;
  /** The response is a click, at about this rate, where it is otherwise Gaussian. */
  clickRate?: number;
}

export const TWO_FACTORS = { formula: 'y ~ (1 | user) + (1 | item)' };
export const TRUTH = { sd_user__Intercept: 0.7, sd_item__Intercept: 0.9, sd_genre__Intercept: 0.3, sigma: 1 };

/** The share of the rows that level k gets falls like 1/√k. Every level has at least one row. */
function* simulateRows({
  rows,
  users,
  items,
  genres = 0,
  clickRate,
  seed,
}: Simulation): Generator<[user: number, item: number, genre: number, y: number]> {
  const random = seededRandom(seed);
  const effects = (count: number, sd: number): Float64Array =>
    Float64Array.from({ length: count }, () => sd * random.normal());
  const [ofUser, ofItem, ofGenre] = [
    effects(users, TRUTH.sd_user__Intercept),
    effects(items, TRUTH.sd_item__Intercept),
    effects(genres, TRUTH.sd_genre__Intercept),
  ];
  const intercept = clickRate
    ? Math.log(clickRate) - (TRUTH.sd_user__Intercept ** 2 + TRUTH.sd_item__Intercept ** 2) / 2
    : 3.5;
  const choose = (count: number): number => Math.floor(count * random.uniform() ** 2);
  for (let row = 0; row < rows; row++) {
    const [user, item] = [row < users ? row : choose(users), rows - row <= items ? rows - row - 1 : choose(items)];
    const genre = genres ? item % genres : 0;
    const mean = intercept + (ofUser[user] ?? 0) + (ofItem[item] ?? 0) + (ofGenre[genre] ?? 0);
    yield [
      user,
      item,
      genre,
      clickRate
        ? Number(random.uniform() * (1 + Math.exp(-mean)) < 1)
        : Math.round(100 * (mean + TRUTH.sigma * random.normal())) / 100,
    ];
  }
}

export function simulateColumns(simulation: Simulation): Record<'user' | 'item' | 'y', number[]> {
  const rows = [...simulateRows(simulation)];
  return { user: rows.map(([user]) => user), item: rows.map(([, item]) => item), y: rows.map(([, , , y]) => y) };
}

export function simulateCsv(path: string, simulation: Simulation): void {
  const file = openSync(path, 'w');
  let text = simulation.genres ? 'user,item,genre,y\n' : 'user,item,y\n';
  for (const [user, item, genre, y] of simulateRows(simulation)) {
    text += simulation.genres ? `${user},${item},${genre},${y}\n` : `${user},${item},${y}\n`;
    if (text.length < 2 ** 16) continue;
    writeSync(file, text);
    text = '';
  }
  writeSync(file, text);
  closeSync(file);
}
