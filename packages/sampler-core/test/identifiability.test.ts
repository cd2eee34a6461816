import { expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { evaluate } from '../dist/queries/evaluate.js';
import { predict } from '../dist/queries/predict.js';
import { tableFromRows } from '../dist/queries/rows-table.js';
import { randomSource } from './support/designs.js';
import { load } from './support/loaded.js';

const random = randomSource(1);
const column = (cell) => Array.from({ length: 240 }, (_, row) => cell(row));
const data = {
  user: column((row) => row % 30),
  item: column((row) => `i${Math.floor(row / 30)}`),
  pair: column((row) => row % 120),
  after: column((row) => +(row >= 120)),
  member: column((row) => row % 2),
  age: column((row) => 20 + (row % 30)),
  plan: column((row) => 'ab'[row % 2]),
  region: column((row) => row % 3),
  wealth: column((row) => [1, 2, 5][row % 3]),
  size: column((row) => [7, 3, 4][row % 3]),
  time: column((row) => 1.7e9 + 1000 * Math.floor(row / 30)),
  arm: column(() => 'abc'[random.below(3)]),
  site: column(() => ['north', 'south'][random.below(2)]),
  x: column(() => random.normal()),
  y: column(() => random.normal()),
  count: column(() => random.below(5)),
  click: column(() => random.below(2)),
};
const warningsOf = (formula, more) =>
  buildModel(tableFromColumns(data), { formula, ...more })
    .outline.warnings.filter(({ code }) => code === 'not_identified')
    .map(({ message }) => message);

test.each([
  ['y ~ item + (1 | item) + (1 | user)', {}, /b_itemi1.* from sd_item__Intercept/],
  ['y ~ wealth + size + (1 | region)', {}, /b_wealth.* from sd_region__Intercept/],
  ['y ~ x + x:item + (x || item)', {}, /from sd_item__x\./],
  ['y ~ after + (after | pair)', {}, /sigma/],
  ['y ~ x + (x | pair)', {}, /sd_pair__Intercept, sd_pair__x from sigma/],
  ['click ~ after + (after | pair)', { family: 'bernoulli' }, /sd_pair__after.*noise/],
  ['y ~ member + (member | user)', {}, /sd_user__member from sd_user__Intercept/],
  ['y ~ age + (age || user)', {}, /sd_user__age from sd_user__Intercept/],
  ['y ~ plan + (0 + plan | user)', {}, /cor_user__plana__planb/],
  ['y ~ arm + (arm | user) + (1 | user:arm)', {}, /sd_user:arm__Intercept/],
])('%s is not identified', (formula, more, names) =>
  expect(warningsOf(formula, more)).toEqual([expect.stringMatching(names)]),
);

test.each([
  ['y ~ x + arm + (1 | user) + (1 | item)'],
  ['y ~ wealth + (1 | region)'],
  ['y ~ x + arm + (x + arm | user) + (x | item)'],
  ['y ~ x + arm + (x + arm | region)'],
  ['y ~ time + (time | user)'],
  ['y ~ after + (after || pair)'],
  ['y ~ plan + (0 + plan || user)'],
  ['y ~ member + (member | item)'],
  ['y ~ after + (after | pair)', { priors: { sigma: 'constant(1)' } }],
  ['y ~ item + (1 | item)', { priors: { sd: 'constant(1)' } }],
  ['count ~ after + (after | pair)', { family: 'poisson' }],
])('%s is identified', (formula, more) => expect(warningsOf(formula, more)).toEqual([]));

/** One row of a new arm, which may become the baseline. */
test.each([
  ['d', 'north', 'south'],
  ['d', 'south', 'north'],
  ['A', 'south', 'north'],
])('with arm %s only in the %s, the empty cell is dropped and refused by name', async (arm, site, other) => {
  const table = tableFromColumns({ ...data, arm: data.arm.with(0, arm), site: data.site.with(0, site) });
  const priors = { sd: 'constant(0.0001)' };
  const fitted = await fit(table, { formula: 'y ~ arm * site + (1 | user)', priors }, { seed: 1, draws: 500 });
  const cell = `arm "${arm}" with site "${other}"`;
  expect(fitted.result.warnings).toContainEqual({ code: 'empty_cell', message: expect.stringContaining(cell) });
  expect(fitted.result.parameters.filter(({ name }) => name.startsWith('b_'))).toHaveLength(7);

  const draws = load(fitted);
  const ask = (row) => predict(draws, tableFromRows([row]), 0.9).predictions[0];
  const inCell = data.y.filter((_, row) => row > 0 && data.arm[row] === 'c' && data.site[row] === other);
  const known = ask({ arm: 'c', site: other });
  expect(known.mean).toBeCloseTo(inCell.reduce((total, y) => total + y) / inCell.length, 1);
  expect(Math.abs(ask({ arm, site }).mean - data.y[0])).toBeLessThan(0.1);
  expect(() => ask({ arm, site: other })).toThrow(`Row 1 has ${cell}`);
  const scores = evaluate(
    draws,
    tableFromColumns({ ...data, arm: data.arm.with(0, arm), site: data.site.with(0, other) }),
    0.9,
  );
  expect(scores.rowsDropped).toBe(1);
});

test('a label with one row has no slope of its own, and is predicted only where it was seen', async () => {
  const table = tableFromColumns({ ...data, arm: data.arm.with(0, 'd') });
  const draws = load(await fit(table, { formula: 'y ~ arm * x + (1 | user)' }, { seed: 1, draws: 50 }));
  const ask = (row) => () => predict(draws, tableFromRows([row]), 0.9);
  expect(ask({ arm: 'd', x: data.x[0] })).not.toThrow();
  expect(ask({ arm: 'b', x: 1 })).not.toThrow();
  expect(ask({ arm: 'd', x: 1 })).toThrow('Row 1 has arm "d" with x 1');
});

test('a large table is judged by all of its rows, whatever its first ones show', () => {
  const rows = Array.from({ length: 20_000 }, (_, row) => row);
  const table = tableFromColumns({
    user: rows.map((row) => row % 2500),
    visit: rows.map((row) => row % 5000),
    after: rows.map((row) => Math.floor(row / 2500) % 2),
    late: rows.map((row) => (row < 5000 ? 0 : random.normal())),
    y: rows.map(() => random.normal()),
  });
  const codesOf = (formula) => buildModel(table, { formula }).outline.warnings.map(({ code }) => code);
  expect(codesOf('y ~ after + (after | user)')).toEqual([]);
  expect(codesOf('y ~ late + (late | user)')).toEqual([]);
  expect(codesOf('y ~ after + (after | user) + (1 | visit)')).toEqual(['not_identified']);
  expect(codesOf('y ~ late + (late + I(2 * late) || user)')).toEqual(['not_identified']);
});
