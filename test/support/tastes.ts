// 40 users each rate 15 of 20 items. Even users like even items, and odd users odd ones.
import { seededRandom } from '@crosshatch/sampler-core/simulate';

const random = seededRandom(1);

export const TASTE_MODEL = { formula: 'y ~ price + genre + (1 | user) + (1 | item) + latent(user, item, rank = 2)' };

export const TASTES = Array.from({ length: 800 }, (_, row) => [row % 40, Math.floor(row / 40)])
  .filter(([user, item]) => (Math.floor(user / 2) + Math.floor(item / 5)) % 4 > 0)
  .map(([user, item]) => ({
    user: user === 0 ? '=u0' : `u${user}`,
    item: `i${item}`,
    genre: `g${item % 2}`,
    price: item % 10,
    y: 5 + (user % 3) / 2 + Math.sin(item) / 2 + (-1) ** (user + item) + 0.3 * random.normal(),
  }));
