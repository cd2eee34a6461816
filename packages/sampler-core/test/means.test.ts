import { beforeAll, describe, expect, test } from 'vitest';
import { means } from '../dist/entries/means.js';
import { predict } from '../dist/queries/predict.js';
import { tableFromRows } from '../dist/queries/rows-table.js';
import { seededRandom } from '../dist/random/seeded.js';
import { codes, times } from './support/lists.js';
import { fitRows, tableOf } from './support/rows.js';
import { sum } from './support/statistics.js';

const random = seededRandom(1);
const [ofUser, ofItem] = [times(30, () => 0.7 * random.normal()), times(12, () => 0.5 * random.normal())];
const ROWS = times(360, (i) => {
  const [user, item, x, arm] = [i % 30, Math.floor(i / 30), 1 + 8 * random.uniform(), Math.floor(3 * random.uniform())];
  const eta = ofUser[user] + ofItem[item] + 0.1 * x + 0.5 * arm - 1;
  const n = 1 + (i % 4);
  const wins = sum(times(n, () => Number(random.uniform() * (1 + Math.exp(-eta)) < 1)));
  const y = eta + 0.5 * random.normal();
  const stars = Math.max(1, Math.min(4, Math.round(y + 2)));
  const day = `2024-03-${String(1 + (i % 28)).padStart(2, '0')}`;
  return {
    user,
    item,
    shelf: `s${item % 4}`,
    price: 1 + item / 4,
    x,
    arm: 'abc'[arm],
    day,
    n,
    wins,
    losses: n - wins,
    y,
    stars,
  };
});

function ask(fit, query, { over, rows = ROWS, rowsUsed = rows.length } = {}) {
  const tables = over ? { over: tableOf(over), own: tableOf(rows) } : { over: null, own: tableOf(rows), rowsUsed };
  return means(fit, { set: {}, by: [], scale: 'response', interval: 0.9, ...query }, tables);
}

/** The weighted average of the fit's own predictions. */
function averaged(fit, rows, weightOf = () => 1, groups = undefined) {
  const { predictions } = predict(fit, tableFromRows(rows), 0.9, groups);
  return sum(predictions.map(({ mean }, i) => mean * weightOf(rows[i]))) / sum(rows.map(weightOf));
}

test.each([
  { formula: 'y ~ poly(x, 2) * arm + offset(n) + (1 + x | user) + (1 | item)' },
  { formula: 'y ~ 0 + arm + I(x / n) + (1 | user) + (1 | shelf:arm)' },
  { formula: 'wins ~ x + arm + offset(log(n)) + (1 | user)', family: 'poisson' },
  { formula: 'cbind(wins, losses) ~ x * arm + (1 | item)', family: 'binomial' },
  { formula: 'price ~ x + arm + (1 | user)', family: 'lognormal' },
  { formula: 'wins ~ x + arm + (1 | user)', family: 'zero_inflated_poisson' },
  { formula: 'stars ~ x + arm + (1 | user)', family: 'cumulative' },
])('the means of $formula are averages of its predictions', async (model) => {
  const fit = await fitRows(ROWS, model, 100);
  const { items } = ask(fit, { set: { arm: ['c', 'a'], x: [2, 7] }, by: ['shelf'], weights: 'price' });
  expect(items.slice(0, 5).map(({ at }) => Object.values(at).join())).toEqual([
    's0,c,2',
    's0,c,7',
    's0,a,2',
    's0,a,7',
    's1,c,2',
  ]);
  for (const { at, mean } of [items[1], items[14]]) {
    const rows = ROWS.filter(({ shelf }) => shelf === at.shelf).map((row) => ({ ...row, ...at }));
    expect(mean).toBeCloseTo(
      averaged(fit, rows, ({ price }) => price),
      9,
    );
  }
});

describe('of a Gaussian fit', () => {
  let fit;
  beforeAll(async () => {
    fit = await fitRows(ROWS, { formula: 'y ~ x + arm + price + (1 | user) + (1 | item) + (1 | shelf)' });
  });

  test('a contrast is taken within each draw, and so is the coefficient itself', () => {
    const { items, contrasts } = ask(fit, { set: { arm: [] }, contrast: 'pairwise' });
    expect(contrasts.map(({ first, second }) => first.arm + second.arm)).toEqual(['ba', 'ca', 'cb']);
    const draws = fit.fixed[fit.encoding.fixed.findIndex(({ name }) => name === 'armc')].toSorted();
    expect(contrasts[1].mean).toBeCloseTo(sum(draws) / draws.length, 9);
    expect(contrasts[1].lower).toBeCloseTo(draws[Math.floor(0.05 * draws.length)], 2);
    expect(contrasts[1].probabilityPositive).toBe(1);
    // What the levels' averages and the intercept do not know of each other cancels.
    expect(items[0].sd).toBeLessThan(0.06);
  });

  test('contrasts can be kept within groups', () => {
    const { contrasts } = ask(fit, {
      set: { arm: [] },
      by: ['shelf'],
      contrast: 'baseline',
      contrastWithinGroups: true,
    });
    expect(contrasts).toHaveLength(8);
    expect(contrasts[7]).toMatchObject({ first: { shelf: 's3', arm: 'c' }, second: { shelf: 's3', arm: 'a' } });
  });

  test("an empty list is a grid over a number's range, or all of a factor's levels", () => {
    const grid = ask(fit, { set: { x: [] } }).items.map(({ at }) => at.x);
    const xs = ROWS.map(({ x }) => x);
    expect([grid.length, grid[0], grid[20]]).toEqual([21, Math.min(...xs), Math.max(...xs)]);
    expect(ask(fit, { set: { item: [] } }).items.map(({ at }) => at.item)).toEqual(times(12, String));
  });

  test('a level that is set brings its attributes, and so does one in another table', () => {
    const answer = ask(fit, { set: { item: [5] } });
    expect(answer.items[0].mean).toBeCloseTo(
      averaged(
        fit,
        ROWS.map(({ user, x, arm }) => ({ user, x, arm, item: 5 })),
      ),
      9,
    );
    expect(answer.filled.toSorted()).toEqual(['price', 'shelf']);
    const over = ROWS.slice(20, 70).map(({ user, item, x }) => ({ user, item, x }));
    expect(ask(fit, { set: { arm: ['b'] } }, { over }).items[0].mean).toBeCloseTo(
      averaged(
        fit,
        over.map((row) => ({ ...row, arm: 'b' })),
      ),
      9,
    );
  });

  test('`groups` leaves factors out, and their columns are then not needed', () => {
    const over = ROWS.slice(0, 40).map(({ x, arm, price, user }) => ({ x, arm, price, user }));
    expect(ask(fit, { groups: ['user'] }, { over }).items[0].mean).toBeCloseTo(
      averaged(fit, over, () => 1, [0]),
      9,
    );
  });

  test('an unseen level keeps its uncertainty however many rows share it', () => {
    const answer = ask(fit, { set: { user: ['nobody'] } });
    expect(answer.items[0].sd).toBeGreaterThan(0.5);
    expect(codes(answer)).toEqual(['new_levels']);
  });

  test('a value far outside the data, and a group with no weight, get a warning', () => {
    expect(codes(ask(fit, { set: { x: [5, 500] } }))).toEqual(['extrapolation']);
    const answer = ask(fit, { by: ['item'], weights: 'item' });
    expect([answer.items.length, ...codes(answer)]).toEqual([11, 'empty_groups']);
  });

  const without = (column) =>
    ROWS.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => name !== column)));
  const changed = (cells) => ROWS.with(6, { ...ROWS[6], ...cells });
  test.each([
    [/no column "arms".*Did you mean "arm"/, ['set', 'arms'], { set: { arms: [] } }],
    [/no column "y"/, ['set', 'y'], { set: { y: [1] } }],
    [/"arm":"d".*never seen/, ['set'], { set: { arm: ['a', 'd'] } }],
    [/"x":"much".*must be a number/, ['set'], { set: { x: ['much'] } }],
    [/"x":null.*no value/, ['set'], { set: { x: [null] } }],
    [/1,080 combinations.*1,000/, ['set'], { set: { user: [], item: [], arm: [] } }],
    [/10,800 means/, ['by'], { set: { user: [] }, by: ['x'] }],
    [/64,620 contrasts/, ['contrast'], { by: ['x'], contrast: 'pairwise' }],
    [/no column "shelve"/, ['by', '0'], { by: ['shelve'] }],
    [/either "by" or "set"/, ['by', '0'], { by: ['arm'], set: { arm: [] } }],
    [/no factor "users"/, ['groups', '0'], { groups: ['users'] }],
    [/no trials/, ['perTrial'], { perTrial: true }],
    [/no column "x"/, ['over'], {}, without('x')],
    [/no column "user"/, ['over'], {}, without('user')],
    [/Row 7 has no value for "x"/, ['over'], {}, changed({ x: null })],
    [/Row 7 has "d" for "arm"/, ['over'], { set: { x: [1] } }, changed({ arm: 'd' })],
    [/Row 7 has the weight -2 in "n"/, ['weights'], { weights: 'n' }, changed({ n: -2 })],
    [/Row 7 has no weight/, ['weights'], { weights: 'n' }, changed({ n: null })],
  ])('refuses with %s', (message, field, query, over) => {
    expect(() => ask(fit, query, { over })).toThrow(
      expect.objectContaining({ message: expect.stringMatching(message), field }),
    );
  });
});

test('the rows are those that the fit used, each as often as its frequency', async () => {
  const rows = ROWS.map((row, i) => (i % 9 ? row : { ...row, y: null, arm: 'z' }));
  const fit = await fitRows(rows, { formula: 'y ~ x + arm + (1 | user)', frequencies: 'n' }, 100);
  const used = rows.filter(({ y }) => y !== null);
  expect(ask(fit, {}, { rows, rowsUsed: used.length }).items[0].mean).toBeCloseTo(
    averaged(fit, used, ({ n }) => n),
    9,
  );
});

test('a setting that puts rows in an empty cell of an interaction is refused by name', async () => {
  const rows = ROWS.filter(({ arm, shelf }) => arm !== 'c' || shelf !== 's2');
  const fit = await fitRows(rows, { formula: 'y ~ arm * shelf + (1 | user)' }, 100);
  expect(() => ask(fit, { set: { arm: ['c', 'a', 'b'] } }, { rows })).toThrow(/arm "c" with shelf "s2"/);
  expect(() => ask(fit, { set: { arm: [] } }, { rows })).toThrow(/arm "c" with shelf "s2"/);
  const [{ mean }] = ask(fit, { by: ['arm'] }, { rows }).items.slice(2);
  expect(mean).toBeCloseTo(
    averaged(
      fit,
      rows.filter(({ arm }) => arm === 'c'),
    ),
    9,
  );
});

test('a trend over dates has a grid of dates', async () => {
  const fit = await fitRows(ROWS, { formula: 'y ~ as.numeric(day) + (1 | user)' }, 100);
  const days = ask(fit, { set: { day: [] } }).items.map(({ at }) => at.day);
  expect([days.length, days[0], days[20]]).toEqual([21, '2024-03-01', '2024-03-28']);
});

test('successes are a count, a rate, or log odds', async () => {
  const fit = await fitRows(ROWS, { formula: 'wins ~ arm + (1 | user)', family: 'binomial', trials: 'n' }, 100);
  const meanOf = (query) => ask(fit, query).items[0].mean;
  expect(meanOf({ perTrial: true })).toBeCloseTo(meanOf({}) / 2.5, 9);
  expect(meanOf({ set: { n: [10] } })).toBeCloseTo(
    averaged(
      fit,
      ROWS.map((row) => ({ ...row, n: 10 })),
    ),
    9,
  );
  expect(meanOf({ set: { arm: ['a'] }, groups: [], scale: 'link' })).toBeCloseTo(sum(fit.fixed[0]) / fit.count, 9);
});

describe('a large question, which samples rows, agrees with every row in every draw', () => {
  const [effects, tastes, kinds] = [1000, 1000, 20].map((length) => times(length, () => random.normal()));
  const rows = times(6000, (i) => {
    const [user, item, x, z, n] = [
      i % 1000,
      Math.floor(20 * random.uniform()),
      random.normal(),
      random.normal(),
      1 + (i % 7),
    ];
    const chance = 0.1 * Math.exp(effects[user] + 0.3 * x + tastes[user] * kinds[item]);
    const wins = sum(times(n, () => Number(random.uniform() < chance)));
    return { user, item, x, z, n, arm: 'ab'[i % 2], wins, y: Number(random.uniform() < chance) };
  });
  const withNewcomers = rows.map((row, i) => (i % 3 ? row : { ...row, user: `new ${i % 30}` }));

  test.each([
    ['in one histogram', { formula: 'y ~ x + z + (1 | user)', family: 'bernoulli' }],
    ['in one for each arm', { formula: 'wins ~ x * arm + z + offset(log(n)) + (1 | user)', family: 'poisson' }],
    ['with trials', { formula: 'wins ~ x + z + (1 | user)', family: 'binomial', trials: 'n' }, withNewcomers],
    ['where each row moves its own way', { formula: 'y ~ x * z + (1 | user)', family: 'bernoulli' }],
    [
      'with a latent term',
      { formula: 'wins ~ x + (1 | user) + (1 | item) + latent(user, item, rank = 1)', family: 'binomial', trials: 'n' },
      withNewcomers,
    ],
  ])('%s', async (_, model, over) => {
    const fit = await fitRows(rows, model, 100);
    const question = (count) =>
      ask(fit, { set: { x: times(count, (i) => i / 10) }, contrast: 'baseline' }, { rows, over });
    const [exact, sampled] = [question(2), question(24)];
    for (const [got, want] of [
      [sampled.items[1], exact.items[1]],
      [sampled.contrasts[0], exact.contrasts[0]],
    ]) {
      expect(got.mean).not.toBe(want.mean);
      for (const field of ['mean', 'lower', 'upper'])
        expect(Math.abs(got[field] - want[field])).toBeLessThan(0.3 * want.sd);
      expect(got.sd / want.sd).toBeCloseTo(1, 1);
    }
  });
});
