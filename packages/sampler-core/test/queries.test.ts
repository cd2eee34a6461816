import { Matrix } from 'ml-matrix';
import { beforeAll, describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { compare } from '../dist/queries/compare.js';
import { evaluate } from '../dist/queries/evaluate.js';
import { predict } from '../dist/queries/predict.js';
import { rank } from '../dist/queries/rank.js';
import { rankIntervals } from '../dist/queries/rank-intervals.js';
import { replicate } from '../dist/queries/replicate.js';
import { tableFromRows } from '../dist/queries/rows-table.js';
import { densePosterior } from './support/dense-posterior.js';
import { randomDesign, randomSource } from './support/designs.js';
import { load } from './support/loaded.js';
import { drawResponse } from './support/responses.js';
import { tableOf } from './support/rows.js';

const predictRows = (draws, rows, interval = 0.9) => predict(draws, tableFromRows(rows), interval).predictions;
const rankLevels = (draws, query) => rank(draws, query).items;
const RANKING = { factor: 'item', context: {}, exclude: [], strategy: 'mean', interval: 0.9, limit: 10, seed: 1 };

describe('with known scales', () => {
  const random = randomSource(1);
  const data = randomDesign(1, { rows: 500, factors: { user: { levels: 50 }, item: { levels: 45 } }, weighted: true });
  data.x = data.user.map(() => 1e6 + random.normal());
  data.kind = data.user.map(() => 'ab'[random.below(2)]);
  data.y = data.x.map((x, row) => x - 1e6 + 3 * Math.sin(99 * Number(data.item[row])) + random.normal());
  const [USER, ITEM, SIGMA] = [0.8, 1.5, 1.2];
  let draws;
  let exactOf;

  beforeAll(async () => {
    const priors = {
      sd_user__Intercept: `constant(${USER})`,
      sd_item__Intercept: `constant(${ITEM})`,
      sigma: `constant(${SIGMA})`,
    };
    const fitted = await fit(
      tableFromColumns(data),
      { formula: 'y ~ x + kind + (1 | user) + (1 | item)', weights: 'w', priors },
      { seed: 1, draws: 2000 },
    );
    draws = load(fitted);
    const [users, items] = fitted.levels.map(({ labels }) => labels);
    const encode = ({ x, kind, user, item }) => [
      1,
      x - 1e6,
      +(kind === 'b'),
      ...users.map((label) => +(label === user)),
      ...items.map((label) => +(label === item)),
    ];
    const { mean, covariance } = densePosterior({
      design: data.y.map((_, row) =>
        encode({ x: data.x[row], kind: data.kind[row], user: data.user[row], item: data.item[row] }),
      ),
      y: data.y,
      rowPrecisions: data.w.map((weight) => weight / SIGMA ** 2),
      priorPrecisions: [0, 0, 0, ...users.map(() => USER ** -2), ...items.map(() => ITEM ** -2)],
    });
    exactOf = (row, less) => {
      const vector = Matrix.rowVector(encode(row)).sub(less ? Matrix.rowVector(encode(less)) : 0);
      return { mean: vector.dot(Matrix.rowVector(mean)), variance: vector.mmul(covariance).dot(vector) };
    };
  });

  test.each([
    [{ user: '0.1', item: '0.2' }, 0, []],
    [{ user: '0.0', item: '0.40', w: 4 }, 0, []],
    [{ user: 'new', item: '0.2' }, USER ** 2, ['user']],
    [{ user: null }, USER ** 2 + ITEM ** 2, ['user', 'item']],
    [{ user: 'new', item: 'new' }, USER ** 2 + ITEM ** 2, ['user', 'item']],
  ])('the prediction for %j is the closed form', (levels, newVariance, newLevels) => {
    const row = { x: 1e6 + 0.5, kind: 'b', ...levels };
    const exact = exactOf(row);
    const [sd, predictiveSd] = [0, SIGMA ** 2 / (row.w ?? 1)].map((noise) =>
      Math.sqrt(exact.variance + newVariance + noise),
    );
    const [prediction] = predictRows(draws, [row]);
    expect(prediction.newLevels).toEqual(newLevels);
    expect(Math.abs(prediction.mean - exact.mean) / sd).toBeLessThan(0.05);
    expect(prediction.sd / sd).toBeCloseTo(1, 1);
    expect(Math.abs((prediction.upper - exact.mean) / sd - 1.645)).toBeLessThan(0.15);
    expect(Math.abs((exact.mean - prediction.predictiveLower) / predictiveSd - 1.645)).toBeLessThan(0.08);
  });

  test('a row gets the same answer alone or among others, however its cells are spelled', () => {
    const row = { x: 1e6, kind: 'a', user: 'new', item: '0.2' };
    expect(
      predictRows(draws, [
        { x: 0, kind: 'b' },
        { X: '1000000', kind: ' a', user: 'new ', item: 0.2 },
      ])[1],
    ).toEqual(predictRows(draws, [row])[0]);
  });

  test.each([
    [{ kind: 'a' }, /Row 2 has no value for "x"/],
    [{ x: 'big', kind: 'a' }, /row 2 has "big"/],
    [{ x: 1, kind: 'c' }, /Row 2 has "c" for "kind"/],
    [{ x: 1, kind: 'a', w: -1 }, /Row 2 has -1 for "w"/],
    [{ x: 1e308, kind: 'a' }, /row 2 is too large/],
  ])('%j is refused with its row', (row, message) =>
    expect(() => predictRows(draws, [{ x: 1, kind: 'a' }, row])).toThrow(message),
  );

  test('differences are the closed form, and new levels are independent', () => {
    const { levels, differences, newLevels } = compare(draws, {
      factor: 'item',
      levels: ['0.1', '0.30', 'new', 'newer'],
      interval: 0.9,
    });
    const exact = exactOf({ x: 0, item: '0.1' }, { x: 0, item: '0.30' });
    expect(Math.abs(differences[0].mean - exact.mean) / Math.sqrt(exact.variance)).toBeLessThan(0.05);
    expect(differences[0].sd / Math.sqrt(exact.variance)).toBeCloseTo(1, 1);
    expect(differences.at(-1).sd / (Math.SQRT2 * ITEM)).toBeCloseTo(1, 1);
    expect(newLevels).toEqual(['new', 'newer']);
    expect(levels.reduce((total, { probabilityBest }) => total + probabilityBest, 0)).toBeCloseTo(1, 10);
  });

  const context = { x: 1e6, kind: 'a', user: '0.1' };
  test.each([
    ['mean', 'mean'],
    ['lowerBound', 'lower'],
    ['upperBound', 'upper'],
  ])('a ranking by %s is that of the predictions, with or without candidates', (strategy, field) => {
    const labels = [...new Set(data.item)];
    const scores = predictRows(
      draws,
      labels.map((item) => ({ ...context, item })),
    ).map((prediction, index) => ({ level: labels[index], score: prediction[field] }));
    const [best, ...expected] = scores.sort((left, right) => right.score - left.score).slice(0, 11);
    for (const candidates of [undefined, labels, labels.map((item) => ({ item }))]) {
      const ranked = rankLevels(draws, { ...RANKING, context, strategy, candidates, exclude: [best.level] });
      expect(ranked).toMatchObject(expected.map(({ level, score }) => ({ level, score: expect.closeTo(score, 6) })));
    }
  });

  test('Thompson sampling picks each level as often as it is the best', () => {
    const candidates = rankLevels(draws, { ...RANKING, context, limit: 3 }).map(({ level }) => level);
    const winners = Array.from(
      { length: 1500 },
      (_, seed) => rankLevels(draws, { ...RANKING, context, candidates, strategy: 'thompson', seed })[0].level,
    );
    for (const { level, probabilityBest } of compare(draws, { factor: 'item', levels: candidates, interval: 0.9 })
      .levels) {
      expect(Math.abs(winners.filter((winner) => winner === level).length / 1500 - probabilityBest)).toBeLessThan(
        0.055,
      );
    }
    const thompson = (options) =>
      rankLevels(draws, { ...RANKING, context, strategy: 'thompson', ...options }).map(({ level }) => level);
    expect(thompson({})).toEqual(thompson({ candidates: [...new Set(data.item)] }));
  });

  test('rank intervals surround the order of the means', () => {
    const { rankQ5, rankMedian, rankQ95 } = rankIntervals(draws, 1, 0);
    const { mean } = draws.factors[1].coefficients[0];
    mean.forEach((value, level) => {
      const place = 1 + mean.filter((other) => other > value).length;
      expect([rankQ5[level] <= place, place <= rankQ95[level], Math.abs(rankMedian[level] - place) < 5]).toEqual([
        true,
        true,
        true,
      ]);
    });
  });
});

/** Half of the test rows have a user that the training rows lack. */
function simulate(kind) {
  const random = randomSource(2);
  const users = Array.from({ length: 3000 }, () => [0.5 * random.normal(), 0.4 * random.normal()]);
  const items = Array.from({ length: 400 }, () => 0.4 * random.normal());
  const table = (count, userCount) => {
    const rows = Array.from({ length: count }, () => {
      const [user, item, x, n] = [random.below(userCount), random.below(400), random.normal(), 30 + random.below(30)];
      const predictor = (kind.level ?? 0) + users[user][0] + users[user][1] * x + items[item];
      return {
        user,
        item,
        x,
        n,
        y: drawResponse(random, kind, predictor, {
          sigma: 0.7,
          shape: 6,
          trials: kind.family === 'binomial' ? n : 1,
          thresholds: [-1, 0, 1.5],
        }),
      };
    });
    return { rows, table: tableOf(rows) };
  };
  return { training: table(2500, 500), testing: table(2500, 1000) };
}

describe.each([
  { family: 'gaussian' },
  { family: 'binomial', trials: 'n' },
  { family: 'poisson', level: 4 },
  { family: 'negbinomial', level: 4 },
  { family: 'bernoulli' },
  { family: 'cumulative', link: 'probit' },
])('for $family, on simulated data with cold starts', ({ level, ...kind }) => {
  const { training, testing } = simulate({ ...kind, level });
  let draws;
  beforeAll(async () => {
    draws = load(
      await fit(
        training.table,
        { formula: 'y ~ x + (x || user) + (1 | item)', ...kind },
        { seed: 1, chains: 2, warmup: 80, draws: 150 },
      ),
    );
  });

  if (kind.family === 'bernoulli' || kind.family === 'cumulative') {
    test('the predicted probabilities are calibrated, and make up the log score', () => {
      const predictions = predictRows(draws, testing.rows);
      const chances = predictions.map(({ probabilities, mean }) => probabilities ?? [1 - mean, mean]);
      const outcomes = testing.rows.map(({ y }) => (kind.family === 'bernoulli' ? y : y - 1));
      for (const category of chances[0].keys()) {
        const excess = chances.reduce(
          (total, row, index) => total + +(outcomes[index] === category) - row[category],
          0,
        );
        expect(Math.abs(excess) / 2500).toBeLessThan(0.05);
      }
      const logScore = chances.reduce((total, row, index) => total + Math.log(row[outcomes[index]]), 0) / 2500;
      expect(evaluate(draws, testing.table, 0.9).logScore).toBeCloseTo(logScore, 8);
    });
  } else {
    test('90% intervals cover 88% to 92%, and no less where whole numbers round them outwards', () => {
      const scores = evaluate(draws, testing.table, 0.9);
      expect(scores.coverage).toBeGreaterThan(0.88);
      expect(scores.coverage).toBeLessThan(kind.family === 'gaussian' ? 0.92 : 0.95);
      expect(scores.rowsWithNewLevels).toBeGreaterThan(1100);
      const errors = predictRows(draws, testing.rows).map(({ mean }, row) => mean - testing.rows[row].y);
      expect(scores.rmse).toBeCloseTo(Math.hypot(...errors) / 50, 8);
    });
  }

  test('data simulated from the fit look like its own', () => {
    const { observed, replicated } = replicate(draws, training.table);
    observed.forEach((share, bin) => expect(Math.abs(share - replicated[bin].median)).toBeLessThan(0.035));
  });

  test('screening 400 items finds the best ten, and slopes give users different orders', () => {
    const top = (options) =>
      rankLevels(draws, { ...RANKING, context: { user: 3, x: 1 }, ...options }).map((item) => item.level);
    expect(top({})).toEqual(top({ candidates: [...new Set(training.rows.map(({ item }) => item))] }));
    const candidates = [-3, 3].map((x, item) => ({ item, x }));
    expect(new Set([...Array(20).keys()].map((user) => top({ context: { user }, candidates })[0])).size).toBe(2);
  });
});
