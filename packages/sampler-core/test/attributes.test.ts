import { beforeAll, describe, expect, test } from 'vitest';
import { fit } from '../dist/index.js';
import { recoverNesting } from '../dist/model/attributes.js';
import { askComparison, askPredictions, askRanking } from '../dist/queries/ask.js';
import { evaluate } from '../dist/queries/evaluate.js';
import { rankIntervals } from '../dist/queries/rank-intervals.js';
import { totalEffects } from '../dist/queries/totals.js';
import { randomSource } from './support/designs.js';
import { codes } from './support/lists.js';
import { load } from './support/loaded.js';
import { tableOf } from './support/rows.js';

const fitBriefly = (rows, formula, more) =>
  fit(tableOf(rows), { formula, ...more }, { seed: 1, chains: 2, warmup: 100, draws: 200 });
const levelsOf = ({ items }) => items.map(({ level }) => level);
const predictRows = (draws, rows, more) => askPredictions(draws, { rows, interval: 0.9, ...more }).answer([]);
const compareLevels = (draws, query) => askComparison(draws, { factor: 'class', interval: 0.9, ...query }).answer([]);
const RANKING = { factor: 'class', context: {}, exclude: [], strategy: 'mean', interval: 0.9, limit: 10, seed: 1 };
const rankLevels = (draws, query) => askRanking(draws, { ...RANKING, ...query }).answer([]);

/** Five classes to a school. A class has a size and a track, and its three pupils each a day and a rater. */
function pupils(classes) {
  const random = randomSource(1);
  const schools = Array.from({ length: classes / 5 }, () => 2 * random.normal());
  return Array.from({ length: classes }, (_, index) => {
    const [school, size, track, own] = [Math.floor(index / 5), 10 + (index % 7), 'ab'[index % 2], random.normal()];
    return Array.from({ length: 3 }, (_pupil, day) => ({
      ...{ school: `s${school}`, class: `c${index}`, size, track, day, rater: `r${random.below(6)}` },
      y: schools[school] + own - 0.2 * size + 0.5 * random.normal(),
    }));
  }).flat();
}

describe('classes within schools', () => {
  const rows = pupils(500);
  const everyClass = rows.filter(({ day }) => day === 0).map((row) => ({ ...row, rater: 'r1' }));
  const context = { day: 0, rater: 'r1' };
  let draws;
  beforeAll(async () => {
    draws = load(await fitBriefly(rows, 'y ~ log(size) + track + day + (1 | school) + (1 | class) + (1 | rater)'));
  });

  test('a class brings its school, size and track, unless the row says otherwise', () => {
    const [whole] = predictRows(draws, [everyClass[7]]).predictions;
    const ask = (own) => predictRows(draws, [{ class: 'c7', ...context, ...own }]);
    expect(ask({})).toMatchObject({ predictions: [whole], filled: ['school', 'size', 'track'], warnings: [] });
    expect(ask({ school: null })).toMatchObject({
      predictions: [{ newLevels: ['school'] }],
      filled: ['size', 'track'],
    });
    for (const own of [{ size: 16 }, { school: 's9' }])
      expect(ask(own).predictions).toEqual(predictRows(draws, [{ ...everyClass[7], ...own }]).predictions);
    expect([codes(ask({ size: 16 })), codes(ask({ school: 's9' }))]).toEqual([[], ['nesting_contradicted']]);
    expect(() => ask({ class: 'new' })).toThrow(/no value for "size"/);
    expect(() => predictRows(draws, [{ class: 'c7' }])).toThrow(/no value for "day"/);
  });

  test('the effects of the groups that are asked for add up', () => {
    const meanWith = (groups) => predictRows(draws, [everyClass[7]], { groups }).predictions[0].mean;
    const [typical, ...each] = [[], ['school'], ['class', 'class'], ['rater']].map(meanWith);
    expect(each.reduce((total, mean) => total + mean - typical, typical)).toBeCloseTo(meanWith(undefined), 8);
    expect(each[0]).not.toBeCloseTo(typical, 2);
    expect(() => meanWith(['skool'])).toThrow(/no factor "skool". Did you mean "school"/);
  });

  test.each([
    ['mean', 'mean'],
    ['lowerBound', 'lower'],
    ['upperBound', 'upper'],
  ])('a screened ranking by %s is that of the predictions of whole rows', (strategy, field) => {
    const scores = predictRows(draws, everyClass).predictions.map((own, index) => ({
      level: `c${index}`,
      score: own[field],
    }));
    const best = scores.sort((left, right) => right.score - left.score).slice(0, 10);
    const { items } = rankLevels(draws, { context, strategy });
    expect(items).toMatchObject(best.map(({ level, score }) => ({ level, score: expect.closeTo(score, 8) })));
  });

  test('a screened Thompson draw is that among all candidates', () => {
    const query = { context, strategy: 'thompson' };
    const candidates = everyClass.map((row) => row.class);
    expect(rankLevels(draws, query)).toEqual(rankLevels(draws, { ...query, candidates }));
    expect(() => rankLevels(draws, { context: {} })).toThrow(/The context has no value for "day"/);
  });

  test('a context keeps to the levels within it, and a number in it holds for all', () => {
    const within = (own, more) => rankLevels(draws, { context: { ...context, ...own }, limit: 999, ...more });
    expect(levelsOf(within({ school: 's1' })).sort()).toEqual(['c5', 'c6', 'c7', 'c8', 'c9']);
    expect(levelsOf(within({ school: 's1', track: 'a', size: 12 })).sort()).toEqual(['c6', 'c8']);
    for (const own of [{ size: 12 }, { school: null }]) expect(within(own).items).toHaveLength(500);
    expect(within({ school: 'new' })).toMatchObject({ items: [], warnings: [{ code: 'empty_context' }] });

    const candidates = ['c5', 'c0', { class: 'c1', school: 's1' }, { class: 'new', size: 12, track: 'a' }];
    const listed = within({ school: 's1' }, { candidates });
    expect(levelsOf(listed).sort()).toEqual(['c1', 'c5', 'new']);
    expect(listed.warnings[0]).toEqual({ code: 'outside_context', message: expect.stringContaining('"c0"') });
  });

  test('unknown columns, unknown levels to exclude by and far values are named', () => {
    const messages = (query) => rankLevels(draws, query).warnings.map(({ message }) => message);
    expect(messages({ context: { day: 0, ratr: 'r1' }, excludeSeen: 'rater' })).toEqual([
      expect.stringMatching(/no column "ratr".*Did you mean "rater"/),
      expect.stringMatching(/goes by "rater", and the context gives none/),
    ]);
    expect(messages({ context: { day: 0, rater: 'r9' }, excludeSeen: true })).toEqual([expect.stringMatching(/"r9"/)]);
    expect(messages({ context: { day: 2020 } })).toEqual([
      expect.stringMatching(/day is 2020 here, and ran from 0 to 2/),
    ]);
    expect(codes(predictRows(draws, [{ ...everyClass[0], Skool: 1 }]))).toEqual(['unknown_column']);
  });

  test('total effects are what predictions differ by, apart from the covariates', () => {
    const [first, second] = predictRows(draws, [everyClass[0], everyClass[14]]).predictions;
    const total = compareLevels(draws, { levels: ['c0', 'c14'], total: true });
    expect(total.differences[0].mean).toBeCloseTo(first.mean - second.mean, 6);
    expect(codes(total)).toEqual(['adjusted_effects']);
    expect(codes(compareLevels(draws, { levels: ['c0', 'c14'] }))).toContain('own_effects');

    const { mean, sd, q5 } = totalEffects(draws, 1, 0);
    expect(total.levels[0]).toMatchObject({
      mean: expect.closeTo(mean[0], 8),
      sd: expect.closeTo(sd[0], 8),
      lower: expect.closeTo(q5[0], 8),
    });
    expect(rankIntervals(draws, 1, 0, true).rankQ5[mean.indexOf(Math.max(...mean))]).toBe(1);
  });

  test('a dataset may leave out what its classes determine', () => {
    const some = rows.slice(0, 60);
    const short = some.map((row) => ({ class: row.class, day: row.day, rater: row.rater, y: row.y }));
    const filled = ['school', 'size', 'track'];
    expect(evaluate(draws, tableOf(short), 0.9)).toEqual({ ...evaluate(draws, tableOf(some), 0.9), filled });
  });
});

test('nesting written as school/class works as well, and is recovered from the levels of the rows', async () => {
  const fitted = await fitBriefly(pupils(40), 'y ~ (1 | school/class)');
  for (const attributes of [fitted.attributes, recoverNesting(fitted.encoding, fitted.levels)]) {
    const draws = load({ ...fitted, attributes });
    const [alone, whole] = predictRows(draws, [{ class: 'c7' }, { class: 'c7', school: 's1' }]).predictions;
    expect([alone, alone.newLevels]).toEqual([whole, []]);
    const ranked = rankLevels(draws, { factor: 'school:class', context: { school: 's1' } });
    expect(levelsOf(ranked).sort()).toEqual(['s1:c5', 's1:c6', 's1:c7', 's1:c8', 's1:c9']);
    const [typical] = predictRows(draws, [{}], { groups: [] }).predictions;
    const { levels } = compareLevels(draws, { factor: 'school:class', levels: ['s1:c7', 's0:c0'], total: true });
    expect(levels[0].mean).toBeCloseTo(whole.mean - typical.mean, 6);
  }
});

test('one class that has moved does not cost the others their schools', async () => {
  const rows = pupils(40).map((row, index) => (index === 0 ? { ...row, school: 's3' } : row));
  const draws = load(await fitBriefly(rows, 'y ~ (1 | school) + (1 | class)'));
  const { predictions } = predictRows(draws, [{ class: 'c0' }, { class: 'c1' }]);
  expect(predictions.map(({ newLevels }) => newLevels)).toEqual([['school'], []]);
});

test('levels with slopes are compared where "at" says, or with a warning', async () => {
  const draws = load(await fitBriefly(pupils(40), 'y ~ day + (day | school)'));
  const query = { factor: 'school', levels: ['s0', 's1'] };
  const { predictions } = predictRows(
    draws,
    query.levels.map((school) => ({ school, day: 2 })),
  );
  const there = compareLevels(draws, { ...query, at: { Day: 2 } });
  expect(there.differences[0].mean).toBeCloseTo(predictions[0].mean - predictions[1].mean, 6);
  const asked = [{ at: { day: 2 } }, { coefficient: 'day' }, {}, { at: {} }];
  expect(asked.flatMap((own) => codes(compareLevels(draws, { ...query, ...own })).join())).toEqual([
    '',
    '',
    'slopes_ignored',
    'slopes_ignored',
  ]);
  expect(() => compareLevels(draws, { ...query, at: { dy: 2 } })).toThrow(/no covariate "dy". Did you mean "day"/);
  expect(() => compareLevels(draws, { ...query, at: { day: 'x' } })).toThrow(/but "at" has "x"/);
});

test('an unseen level of few has a usable median, and its mean is warned of', async () => {
  const rows = Array.from({ length: 60 }, (_, row) => ({
    region: row % 3,
    shop: row % 4,
    y: [5, 12, 40][row % 3] + (row % 5),
  }));
  const draws = load(await fitBriefly(rows, 'y ~ (1 | region) + (1 | shop)', { family: 'poisson' }));
  const answer = predictRows(draws, [
    { region: 0, shop: 0 },
    { region: 'new', shop: 0 },
  ]);
  expect(Math.abs(Math.log(answer.predictions[1].median / 15))).toBeLessThan(0.5);
  expect(answer.warnings).toEqual([{ code: 'skewed_mean', message: expect.stringContaining('of row 2 is') }]);
  expect(codes(rankLevels(draws, { factor: 'shop', context: { region: 'new' } }))).toEqual(['skewed_mean']);
});

test('answers about a transformed response say so, and scores count each row as often as it stands for', async () => {
  const rows = pupils(20).map((row, index) => ({ ...row, y: Math.exp(row.y), n: 1 + (index % 3) }));
  const draws = load(await fitBriefly(rows, 'log(y) ~ (1 | class)', { frequencies: 'n' }));
  const scores = evaluate(draws, tableOf(rows), 0.9);
  for (const answer of [scores, predictRows(draws, [{}]), rankLevels(draws, {})])
    expect(answer.warnings).toEqual([{ code: 'transformed_response', message: expect.stringContaining('log(y)') }]);
  const repeated = rows.flatMap(({ n, ...row }) => Array(n).fill(row));
  expect(evaluate(draws, tableOf(repeated), 0.9).logScore).toBeCloseTo(scores.logScore, 10);
});
