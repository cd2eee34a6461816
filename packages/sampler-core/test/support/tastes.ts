// Ratings with a latent term whose truth is known.
import { dot } from '../../dist/math/vectors.js';
import { randomSource } from './designs.js';

/** Each user rates a share `density` of the items. The term has rank 2 and the deviation 1, and item 1 is item 0's twin. */
export function tastes(seed, { users, items, density }) {
  const random = randomSource(seed);
  const level = () => ({
    intercept: 0.4 * random.normal(),
    vector: [random.normal(), random.normal()].map((value) => value / 2 ** 0.25),
  });
  const [ofUsers, ofItems] = [users, items].map((length) => Array.from({ length }, level));
  ofItems[0].vector = ofItems[1].vector = [1, -0.8];
  const taste = (user, item) => dot(ofUsers[user].vector, ofItems[item].vector);
  const truth = (user, item) => 3 + ofUsers[user].intercept + ofItems[item].intercept + taste(user, item);
  const draw = (share) => {
    const columns = { user: [], item: [], y: [] };
    for (let pair = 0; pair < users * items; pair++) {
      if (random.uniform() > share) continue;
      const [user, item] = [pair % users, Math.floor(pair / users)];
      columns.user.push(String(user));
      columns.item.push(String(item));
      columns.y.push(truth(user, item) + 0.5 * random.normal());
    }
    return columns;
  };
  return { train: draw(density), test: draw(1500 / (users * items)), taste, truth };
}
