import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { column, data, outline, run } from './support/covariate-data.js';

const separations = ({ warnings }) =>
  warnings.filter(({ code }) => code === 'separation').map(({ message }) => message);
const namesIn = (message) => message.match(/b_[\w:]+/g);

test.each([
  ['hit', 'bernoulli'],
  ['count', 'poisson'],
])('a label whose %s is always 0 stays finite, and is named', async (response, family) => {
  const changes = { [response]: column((row) => (data.dose[row] === 10 ? 0 : data[response][row])) };
  const model = { formula: `${response} ~ factor(dose) + (1 | g)`, family };
  const result = await run(model, changes);
  expect(result.converged).toBe(true);
  expect(result.parameters[2].q5).toBeGreaterThan(-20);
  expect(result.parameters[2].q95).toBeLessThan(-2);
  expect(separations(result).map(namesIn)).toEqual([['b_factordose10']]);
  expect(() => outline({ ...model, priors: { b: 'flat' } }, changes)).toThrow(/flat prior on b_factordose10/);
});

test('two covariates that decide the response between them are named, in any units', () => {
  const hit = column((row) => Number(data.x[row] > (data.size[row] - 5) / 4));
  const model = { formula: 'hit ~ x + size + (1 | g)', family: 'bernoulli' };
  for (const size of [data.size, data.size.map((value) => 1e9 + 1000 * value)]) {
    expect(separations(outline(model, { hit, size })).map(namesIn)).toEqual([['b_x', 'b_size']]);
    expect(() => outline({ ...model, priors: { b: 'flat' } }, { hit, size })).toThrow(/flat prior on b_x.*together/);
    // One proper prior holds both.
    expect(separations(outline({ ...model, priors: { b_x: 'flat' } }, { hit, size }))).toHaveLength(1);
  }
});

test('an empty cell of an interaction names the coefficients that it frees, and no others', () => {
  const count = column((row) => (data.sex[row] === 'F' && data.dose[row] === 10 ? 0 : data.count[row]));
  const model = { formula: 'count ~ x + sex * factor(dose) + (1 | g)', family: 'poisson' };
  expect(separations(outline(model))).toEqual([]);
  expect(separations(outline(model, { count })).map(namesIn)).toEqual([['b_factordose10', 'b_sexM:factordose10']]);
});

test('a covariate that the categories were cut from is named, and unused categories are no separation', () => {
  const model = { formula: 'stars ~ x + (1 | g)', family: 'cumulative', categories: [0, 1, 2, 3, 4, 5, 6] };
  const cut = data.x.map((x) => 1 + Number(x > -1) + Number(x > 0) + Number(x > 1));
  expect(separations(outline(model, { stars: cut })).map(namesIn)).toEqual([['b_x']]);
  const stars = data.stars.map((value) => (value === 3 ? 4 : value));
  expect(separations(outline({ ...model, priors: { b: 'flat' } }, { stars }))).toEqual([]);
});

const scaled = (sign, vector) => vector.map((entry) => sign * entry);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** In three dimensions, each edge of a cone lies in two of its planes. Whole numbers make this exact. */
const hasDirection = (normals) =>
  normals.some((first) =>
    normals.some((second) => {
      const edge = cross(first, second);
      const margins = normals.map((normal) => normal[0] * edge[0] + normal[1] * edge[1] + normal[2] * edge[2]);
      return margins.every((margin) => margin >= 0) && margins.some((margin) => margin > 0);
    }),
  );

test.each([
  ['bernoulli', 'x + z', 1, ([y, x, z]) => [scaled(y ? 1 : -1, [1, x, z])]],
  ['poisson', 'x + z', 1, ([y, x, z]) => (y ? [1, -1] : [-1]).map((sign) => scaled(sign, [1, x, z]))],
  [
    'cumulative',
    'x',
    2,
    ([y, x]) => [...(y > 0 ? [[x, -(y === 1), -(y === 2)]] : []), ...(y < 2 ? [[-x, +(y === 0), +(y === 1)]] : [])],
  ],
])('%s separation is found exactly where a search of all edges finds it', (family, terms, top, normalsOf) => {
  const value = fc.integer({ min: -3, max: 3 });
  const tables = fc.array(fc.tuple(fc.integer({ min: 0, max: top }), value, value), { minLength: 4, maxLength: 10 });
  const verdicts = [];
  const property = fc.property(tables, (rows) => {
    const [y, x, z] = [0, 1, 2].map((index) => rows.map((row) => row[index]));
    const isFullRank = rows.some((row) => (row[1] - x[0]) * (z[1] - z[0]) !== (row[2] - z[0]) * (x[1] - x[0]));
    fc.pre(new Set(y).size > top && isFullRank);
    const table = tableFromColumns({ y, x, z, g: rows.map((_, row) => row % 2) });
    const build = (priors, purpose) =>
      buildModel(table, { formula: `y ~ ${terms} + (1 | g)`, family, priors }, purpose).outline;
    const isSeparated = hasDirection(rows.flatMap(normalsOf));
    verdicts.push(isSeparated);
    expect(separations(build({})).length > 0).toBe(isSeparated);
    for (const purpose of isSeparated ? ['fit', 'check'] : [])
      expect(() => build({ b: 'flat' }, purpose)).toThrow(/improper/);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(new Set(verdicts).size).toBe(2);
});
