import { beforeAll, describe, expect, test } from 'vitest';
import { FAMILIES } from '../dist/families/index.js';
import { askPredictions, askRanking } from '../dist/queries/ask.js';
import { historyOfRows } from '../dist/queries/history/owners.js';
import { withHistory } from '../dist/queries/history/with-history.js';
import { findLevel } from '../dist/queries/label-index.js';
import { LinearPredictor } from '../dist/queries/linear-predictor.js';
import { RowWorkspace } from '../dist/queries/row-workspace.js';
import { tableFromRows } from '../dist/queries/rows-table.js';
import { randomSource } from './support/designs.js';
import { times } from './support/lists.js';
import { fitRows } from './support/rows.js';
import { average, sum } from './support/statistics.js';

const ADDITIVE = 'y ~ (1 | user) + (1 | item)';
const RANKING = { factor: 'item', exclude: [], strategy: 'mean', interval: 0.9, limit: 100 };
const predictRows = (fit, rows, history, loaded) =>
  askPredictions(fit, { rows, history, interval: 0.9 }).answer([], loaded).predictions;
const logistic = (value) => 1 / (1 + Math.exp(-value));

/** 60 users each rate about 20 of 30 items. */
function ratings(respond) {
  const random = randomSource(1);
  const effects = (count) => times(count, () => times(4, () => random.normal()));
  const [users, items] = [effects(60), effects(30)];
  return times(1800, (index) => {
    const [user, item, x] = [index % 60, Math.floor(index / 60), random.normal()];
    const [own, its] = [users[user], items[item]];
    const parts = { base: own[0] + 0.5 * its[0], slope: own[1] * x, taste: own[2] * its[2] + own[3] * its[3] };
    return {
      user,
      item,
      x,
      genre: `g${item % 3}`,
      n: 6,
      y: respond({ ...parts, byGenre: own[1 + (item % 3)] }, random),
    };
  }).filter(() => random.below(3) > 0);
}

describe("a newcomer's history agrees with quadrature", () => {
  const count = (eta, random) => Math.floor(Math.exp(eta) * -Math.log(logistic(2 * random.normal())));
  const successes = (eta, random) => sum(times(6, () => Number(eta + 1.7 * random.normal() > 0)));
  const positive = (eta, random) => Math.exp(0.5 * eta + 0.5 * random.normal());
  const RESPONSES = {
    gaussian: (eta, random) => 1e4 * (eta + random.normal()),
    student: (eta, random) => 1e-3 * (eta + random.normal()),
    bernoulli: (eta, random) => Number(eta + random.normal() > 0),
    binomial: successes,
    beta_binomial: successes,
    cumulative: (eta, random) => Math.max(0, Math.min(3, Math.round(1.5 + eta + random.normal()))),
    beta: (eta, random) => logistic(eta + random.normal()),
    lognormal: positive,
    gamma: positive,
  };

  test.each(FAMILIES.map(({ name, field }) => [name, field]))('%s', async (family, field) => {
    const rows = ratings(({ base }, random) => (RESPONSES[family] ?? count)(base, random)).slice(0, 500);
    const fit = await fitRows(rows, { formula: ADDITIVE, family, ...(field === 'trials' && { trials: 'n' }) }, 250);
    const history = rows.filter(({ user }) => user === 3).slice(0, 3);
    const asked = [{ user: 'new' }];
    const own = historyOfRows(
      fit,
      history.map(({ item, y, n }) => ({ item, y, n })),
      asked,
    );
    const [found] = withHistory(fit, own, asked).fit.factors[0].coefficients;

    const { row, predictive } = new RowWorkspace(fit);
    const predictor = new LinearPredictor(fit, tableFromRows(history), { groups: [1] });
    const offsets = history.map(() => new Float64Array(fit.count));
    offsets.forEach((draws, index) => predictor.draw(index, draws));
    row.size = field === 'trials' ? 6 : 1;
    const moments = times(fit.count / 4, (quarter) => {
      const draw = 4 * quarter;
      const nodes = times(81, (node) => {
        const z = (node - 40) / 8;
        const value = z * fit.factors[0].population[0][draw];
        const densities = history.map(({ y }, index) => {
          row.predictor[draw] = offsets[index][draw] + value;
          return predictive.logDensity(row, draw, y);
        });
        return { weight: Math.exp(sum(densities) - (z * z) / 2), value };
      });
      const total = (power) => sum(nodes.map(({ weight, value }) => weight * value ** power));
      return [total(1) / total(0), total(2) / total(0)];
    });
    const mean = average(moments.map(([first]) => first));
    const sd = Math.sqrt(average(moments.map(([, second]) => second)) - mean ** 2);
    // Four standard errors of 1,000 independent draws.
    expect(Math.abs(found.mean[0] - mean) / sd).toBeLessThan(0.13);
    expect(Math.abs(Math.sqrt(found.variance[0]) / sd - 1)).toBeLessThan(0.1);
  });
});

describe.each([
  ['slopes', 'y ~ x + (1 + x | user) + (1 | item)', 'gaussian', ({ base, slope }) => base + slope],
  ['a factor within the user', `${ADDITIVE} + (1 | user:genre)`, 'gaussian', ({ base, byGenre }) => base + byGenre],
  ['a latent term', `${ADDITIVE} + latent(user, item, rank = 3)`, 'gaussian', ({ base, taste }) => base + taste],
  [
    'a latent term and clicks',
    `${ADDITIVE} + latent(user, item, rank = 2)`,
    'bernoulli',
    ({ base, taste }) => base + taste,
  ],
])('with %s, a history gives what a refit would', (_, formula, family, predictorOf) => {
  const rows = ratings((parts, random) => {
    const value = predictorOf(parts) + (family === 'bernoulli' ? 1.2 : 0.7) * random.normal();
    return family === 'bernoulli' ? Number(value > 0) : value;
  });
  const isHeldOut = ({ user, item }) => user === 0 || (user === 1 && item % 2 === 0);
  const kept = rows.filter((row) => !isHeldOut(row));
  let before, after;
  beforeAll(async () => {
    [before, after] = [await fitRows(kept, { formula, family }, 300), await fitRows(rows, { formula, family }, 300)];
  });

  test.each([
    ['a newcomer', 0],
    ['a known user', 1],
  ])('for %s, in predictions and rankings', (_who, user) => {
    const history = rows.filter((row) => isHeldOut(row) && row.user === user);
    const partners = kept.flatMap((row) =>
      row.user === user ? findLevel(before.factors[1].labels, `${row.item}`) : [],
    );
    const asked = times(30, (item) => ({ user, item, x: 1 }));
    const bystander = { user: 9, item: 4, x: 1 };
    const folded = predictRows(before, [...asked, bystander], history, { partners });
    expect(folded.pop()).toEqual(predictRows(before, [bystander])[0]);

    const refitted = predictRows(after, asked);
    const distance = (found) =>
      Math.sqrt(average(found.map(({ mean }, i) => ((mean - refitted[i].mean) / refitted[i].sd) ** 2)));
    expect(distance(folded)).toBeLessThan(0.4);
    expect(distance(folded)).toBeLessThan(distance(predictRows(before, asked)));
    expect(Math.abs(sum(folded.map(({ sd }) => sd)) / sum(refitted.map(({ sd }) => sd)) - 1)).toBeLessThan(0.15);

    const query = { ...RANKING, context: { user, x: 1 }, history, excludeSeen: 'user' };
    const { items } = askRanking(before, query).answer(partners, { partners });
    expect(items.length).toBe(30 - history.length - partners.length);
    for (const { level, mean } of items) expect(mean).toBeCloseTo(folded[level].mean, 5);
  });
});

describe('a history that cannot be used', () => {
  let fit;
  beforeAll(async () => {
    const rows = ratings(({ base }) => Number(base > 0)).slice(0, 300);
    fit = await fitRows(rows, { formula: 'y ~ (1 + x | user) + (1 | item)', family: 'bernoulli' }, 50);
  });
  const good = { user: 'a', item: 1, x: 0, y: 1 };

  test.each([
    [{ user: 'a', item: 2, x: 0 }, /Row 2 of the history has no value for "y"/],
    [{ ...good, y: 5 }, /Row 2 of the history has "5" in "y", but a success is 1/],
    [{ ...good, x: null }, /Row 2 of the history has no value for "x"/],
    [{ ...good, user: 'b' }, /Row 2 of the history has another "user"/],
  ])('%j is named', (row, message) => {
    const ask = () => askRanking(fit, { ...RANKING, context: { user: 'a', x: 0 }, history: [good, row] }).answer([]);
    expect(ask).toThrow(message);
  });

  test('a success in another case is not taken for a failure', async () => {
    const rows = ratings(({ base }) => (base > 0 ? 'yes' : 'no')).slice(0, 300);
    const labelled = await fitRows(rows, { formula: ADDITIVE, family: 'bernoulli' }, 50);
    const ask = (y) => predictRows(labelled, [{ user: 'a', item: 3, x: 0 }], [{ ...good, y }])[0].mean;
    expect(ask('yes')).toBeGreaterThan(ask('no'));
    expect(() => ask('Yes')).toThrow(/Row 1 of the history has "Yes" in "y", but a success is spelled "yes"/);
  });

  test('it must be of someone who is asked about', () => {
    expect(() => askRanking(fit, { ...RANKING, context: { x: 0 }, history: [good] })).toThrow(
      /give "user" in the context/,
    );
    expect(() => predictRows(fit, [{ user: 'b', item: 3, x: 0 }], [good])).toThrow(
      /No row to predict has the history's/,
    );
  });
});
