// Made-up fits that take the common paths, so that their code is compiled before anyone waits for it.
import { quickRandom } from '../random/seeded.js';
import type { SamplerOptions } from '../run/settings.js';

const ROWS = 24_000;
const LEVELS = { user: 900, item: 300, age: 4, genre: 12 };
const RATINGS = { formula: 'rating ~ (1 | user) + (1 | item) + (1 | age) + (1 | genre)' };
const CLICKS = { formula: 'click ~ (1 | user) + (1 | item)', family: 'bernoulli' } as const;

export const REHEARSED_FITS: readonly { model: typeof RATINGS | typeof CLICKS; sampler: SamplerOptions }[] = [
  { model: RATINGS, sampler: { seed: 1, warmup: 50, draws: 250 } },
  { model: { formula: 'score ~ rating + (1 | user) + (1 | item)' }, sampler: { seed: 2, warmup: 50, draws: 100 } },
  { model: RATINGS, sampler: { seed: 3, warmup: 50, draws: 250 } },
  { model: CLICKS, sampler: { seed: 4, draws: 50 } },
];

/** By column, the cells of each row. */
export function rehearsalCells(): Record<string, string[]> {
  const random = quickRandom(1);
  const choose = (count: number): number => Math.floor(count * random() ** 2);
  const effectOf = (level: number): number => Math.sin(level * level);
  const rows = Array.from({ length: ROWS }, () => {
    const [user, item] = [choose(LEVELS.user), choose(LEVELS.item)];
    const genre = random() < 0.9 ? item % LEVELS.genre : choose(LEVELS.genre);
    return { user, item, genre, score: effectOf(user) + effectOf(item) + 4 * (random() - random()) };
  });
  return {
    user: rows.map(({ user }) => String(user)),
    item: rows.map(({ item }) => `lesson-${item}`),
    age: rows.map(({ user }) => String(user % LEVELS.age)),
    genre: rows.map(({ genre }) => String(genre)),
    score: rows.map(({ score }) => score.toFixed(2)),
    rating: rows.map(({ score }) => String(Math.round(3 + score / 3))),
    click: rows.map(({ score }) => String(Number(score > 1))),
  };
}
