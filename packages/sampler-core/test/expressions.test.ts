import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { tableFromColumns } from '../dist/index.js';
import { checkAddedRows } from '../dist/model/check-rows.js';
import { columnOf } from '../dist/model/covariates/encoding.js';
import { readEncoded } from '../dist/model/covariates/new-rows.js';
import { readFrame } from '../dist/model/frame.js';
import { buildModel } from '../dist/model/model.js';
import { specify } from '../dist/model/specification.js';

const { own, fresh, designs } = JSON.parse(
  readFileSync(new URL('fixtures/model-matrices.json', import.meta.url), 'utf8'),
);
const tableWith = (changes = {}) => tableFromColumns({ ...own, ...changes });
const asModel = (model) => (typeof model === 'string' ? { formula: model } : model);
const build = (model, changes) => buildModel(tableWith(changes), asModel(model));
const cells = (make) => own.x.map((_, row) => make(row));

/** The fixed columns, on the fit's rows and then on new ones, by way of the encoding as it is stored. */
function designOf(model, changes = {}, newRows = fresh) {
  const table = tableWith(changes);
  const frame = readFrame(table, specify(asModel(model), table.columnNames), []);
  const { fixed, covariates } = JSON.parse(JSON.stringify(frame.encoding));
  const other = tableFromColumns(newRows);
  const values = covariates.map((covariate) => readEncoded(other, covariate).values);
  return {
    names: fixed.map(({ name }) => name),
    columns: fixed.map((coefficient) => [
      ...columnOf(coefficient, frame.covariateValues, frame.rows),
      ...columnOf(coefficient, values, other.rows),
    ]),
  };
}

function expectColumns(actual, expected) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((column, index) =>
    column.forEach((value, row) =>
      expect(Math.abs(actual[index][row] - value)).toBeLessThan(1e-9 * (1 + Math.abs(value))),
    ),
  );
}

const BRMS = { '+': 'P', '-': 'M', '*': 'MU', '/': 'D', '^': 'E', '=': 'EQ' };
const asInBrms = (name) => name.replace(/[ (),"]/g, '').replace(/[-+*/^=]/g, (sign) => BRMS[sign]);

test.each(designs)("$terms has R's design, and is written back as itself", ({ terms, names, columns }) => {
  const design = designOf(`y ~ ${terms}`);
  expect(design.names).toEqual(names.map(asInBrms));
  expectColumns(design.columns, columns);
  const { outline } = build(`y ~ ${terms}`);
  expect(build(outline.resolved).outline).toEqual(outline);
});

test.each([
  ['np.log(x) + np.power(z, 2) + {x * z}', 'log(x) + I(z^2) + I(x * z)'],
  ['C(dose) + Q("x")', 'factor(dose) + x'],
  ['C(a, Treatment(reference="q"))', 'relevel(factor(a), "q")'],
  ['C(a, Treatment(2))', 'relevel(factor(a), "r")'],
  ['C(dose, Treatment(10))', 'factor(dose, c(10, 2))'],
  ["C(a, levels=['r', 'q', 'p'])", 'factor(a, c("r", "q", "p"))'],
  ['center(x) + standardize(z)', 'I(x - mean(x, na.rm = TRUE)) + I((z - np.mean(z)) / np.std(z))'],
  ['np.where(z > 0, 1, 0) + stats::poly(x, deg = 2)', 'I(z > 0) + poly(x, 2)'],
  ['I((x - x.mean()) / x.std()) + scale(z)[, 1]', 'scale(x) + scale(z)'],
  ['(x + a) ** 2', 'x * a'],
  ['0 + Intercept + x', 'x'],
  ['I(ok == TRUE)', 'ok'],
  ['I(a == “q”)', 'I(a == "q")'],
])('%s is %s', (typed, plain) => expectColumns(designOf(`y ~ ${typed}`).columns, designOf(`y ~ ${plain}`).columns));

describe('what an expression learns', () => {
  test('serves new rows, even inside another function', () => {
    const centre = own.x.reduce((total, x) => total + x) / own.x.length;
    const [, column] = designOf('y ~ I((x - mean(x))^2)').columns;
    expectColumns([column.slice(-3)], [fresh.x.map((x) => (x - centre) ** 2)]);
  });

  test('is that of the repeated rows', () => {
    const w = cells((row) => row % 4);
    const repeated = Object.fromEntries(
      Object.entries(own).map(([name, values]) => [name, values.flatMap((value, row) => Array(w[row]).fill(value))]),
    );
    const terms = 'poly(x, 3) + scale(z) + I(abs(x - median(x)))';
    const ofNewRows = ({ columns }) => columns.map((column) => column.slice(-3));
    expectColumns(
      ofNewRows(designOf(`y | weights(w) ~ ${terms}`, { w })),
      ofNewRows(designOf(`y ~ ${terms}`, repeated)),
    );
  });

  test('includes the order of day and month', () => {
    const date = own.date.map((text) => text.split('-').reverse().join('/'));
    const [, days] = designOf('y ~ as.numeric(date)', { date }, { date: ['03/04/1970', '1970-01-02T12:00Z'] }).columns;
    expect(days.slice(-2)).toEqual([92, 1.5]);
    const unclear = { date: cells((row) => `0${1 + (row % 9)}/02/1970`) };
    expect(() => build('y ~ as.numeric(date)', unclear)).toThrow(/Row 1 .*day or the month first.*as\.Date/);
    expect(designOf('y ~ as.Date(date, "%m/%d/%Y")', unclear).columns[1][1]).toBe(32);
  });

  test('is not asked of a few added rows, which are still checked', () => {
    const model = { formula: 'scale(y) ~ poly(log(x), 3) + I(1 / scale(z)) + scale(date) + relevel(factor(a), "q")' };
    const add = (changes) => () =>
      checkAddedRows(tableFromColumns({ y: [1], x: [2], z: [3], date: ['03/04/2021'], a: ['p'], ...changes }), model, [
        'x',
        'y',
        'z',
      ]);
    expect(add({})).not.toThrow();
    expect(add({ x: [0] })).toThrow(/poly\(log\(x\), 3\) .*row 1/);
    expect(add({ z: ['many'] })).toThrow(/"z" must hold numbers/);
    expect(add({ date: ['soon'] })).toThrow(/"date"/);
  });
});

test('a value may stand in for a missing one, and otherwise its row is left out', () => {
  const x = own.x.with(0, null);
  expect(designOf('y ~ ifelse(is.na(x), -1, x)', { x }).columns[1][0]).toBe(-1);
  expect(build('y ~ I(x / z)', { x }).outline.rowsDropped).toBe(2);
  const [covariate] = build('y ~ I(z / x)').outline.encoding.covariates;
  expect(readEncoded(tableWith({ x }), covariate).missingColumn(0)).toBe('x');
});

test('a word such as T or pi is a column where the data have one', () => {
  const { outline } = build('y ~ log(T) + I(pi * 2)', { T: own.x, pi: own.z });
  expect(outline.resolved.formula).toBe('y ~ 1 + log(`T`) + I(`pi` * 2)');
  expect(outline.parameters.map(({ name }) => name)).toContain('b_logT');
});

test('"." leaves out the columns that have another use', () => {
  const more = { w: cells(() => 2), e: own.x.toReversed() };
  const { outline } = build({ formula: 'y ~ . - DATE + factor(dose) + offset(e) + (x | a)', weights: 'w' }, more);
  expect(outline.resolved.formula).toBe('y ~ 1 + x + z + b + ok + factor(dose) + offset(e) + (1 + x | a)');
  expect(outline.warnings).toContainEqual({ code: 'left_out_of_dot', message: expect.stringMatching(/"dose"/) });
});

test.each([
  ['x + (dose - x)', 'x + dose'],
  ['x - (date - dose)', 'x'],
  ['x + dose - (x - dose)', 'dose'],
  ['x + (dose - 1)', '0 + x + dose'],
])('as in R, a term is taken away within its parentheses: %s is %s', (terms, plain) =>
  expect(build(`y ~ ${terms}`).outline.resolved.formula).toBe(build(`y ~ ${plain}`).outline.resolved.formula),
);

test('"baselines" chooses the label that the others are compared with', () => {
  const { outline } = build({
    formula: 'y ~ a + factor(dose) + ok + (a | b)',
    baselines: { a: 'q', dose: 10, ok: true },
  });
  expect(
    outline.parameters
      .slice(1, 8)
      .map(({ name }) => name)
      .join(' '),
  ).toBe('b_ap b_ar b_factordose2 b_okfalse sd_b__Intercept sd_b__ap sd_b__ar');
  expect(build(outline.resolved).outline).toEqual(outline);
});

test('a constant intercept leaves every cell of an interaction its coefficient', () =>
  expect(build({ formula: 'y ~ a:b', priors: { Intercept: 'constant(0)' } }).outline.encoding.fixed).toHaveLength(7));

test('slopes keep every label of each interaction, since their prior tells them apart', () => {
  const [{ coefficients }] = build('y ~ (0 + x:a + x:b | dose)').outline.encoding.factors;
  expect(coefficients.map(({ name }) => name)).toEqual(['x:ap', 'x:aq', 'x:ar', 'x:bu', 'x:bv']);
});

describe('the left side', () => {
  const n = cells((row) => 3 + (row % 5));
  const s = cells((row) => row % 4);
  const more = {
    n,
    s,
    f: cells((row) => n[row] - s[row]),
    share: cells((row) => Number((s[row] / n[row]).toFixed(2))),
  };

  test.each([
    'cbind(s, f) ~ x',
    'cbind(s, n - s) ~ x',
    's | trials(n) ~ x',
    'p(s, n) ~ x',
    { formula: 'share ~ x', family: 'binomial', weights: 'n' },
    { formula: 's / n ~ x', family: 'binomial', weights: 'n' },
  ])('%j is binomial', (model) => {
    const { response, sizes, outline } = build(model, more);
    expect([outline.resolved.family, [...response], [...sizes]]).toEqual(['binomial', s, n]);
    expect(build(outline.resolved, more).outline).toEqual(outline);
  });

  test.each([
    ['I(x > 5)', 'bernoulli', (row) => Number(own.x[row] > 5)],
    ["a['q']", 'bernoulli', (row) => Number(own.a[row] === 'q')],
    ['factor(b, levels = c("v", "u"))', 'bernoulli', (row) => Number(own.b[row] === 'u')],
    ['ordered(a, c("r", "q", "p"))', 'cumulative', (row) => 'rqp'.indexOf(own.a[row])],
    ['I(n - 3)', 'poisson', (row) => row % 5],
  ])('%s is a %s response', (left, family, value) => {
    const { response, outline } = build({ formula: `${left} ~ z`, family }, more);
    expect([...response]).toEqual(cells(value));
    expect(build(outline.resolved, more).outline).toEqual(outline);
  });

  test('weights() are frequencies, and trials() may be a number', () => {
    const { frequencies, sizes, outline } = build('s | trials(9) + weights(n) ~ 1', more);
    expect([[...frequencies], sizes[0]]).toEqual([n, 9]);
    expect(outline.resolved).toMatchObject({ formula: 's | trials(9) ~ 1', frequencies: 'n' });
  });

  test.each([
    [{ formula: 'cbind(s, f) ~ 1', family: 'gaussian' }, {}, /belong to the binomial family/],
    [{ formula: 's | trials(n) ~ 1', trials: 'f' }, {}, /"trials" must be left out/],
    [{ formula: 'cbind(s, f) ~ 1', weights: 'n' }, {}, /has trials already.*"frequencies"/],
    [{ formula: 's ~ 1', family: 'binomial', weights: 'n' }, {}, /Row 3 .*proportion/],
    [
      { formula: 'share ~ 1', family: 'binomial', weights: 'n' },
      { share: more.share.with(0, 0.5) },
      /Row 1 .*its 3 trials/,
    ],
    ['cbind(s, f) ~ 1', { f: more.f.with(1, -1) }, /Row 2 .*only 0 trials in "s \+ f"/],
    ['y | se(x) ~ 1', {}, /se\(\) .*"weights"/],
    ['factor(a) ~ 1', {}, /bernoulli or cumulative/],
  ])('%j is refused', (model, changes, message) =>
    expect(() => build(model, { ...more, ...changes })).toThrow(message),
  );
});

test.each([
  ['y ~ date', 'dates_as_labels'],
  ['y ~ I(a %in% c("p", "qq"))', 'label_not_found'],
])('%s is warned of', (formula, code) => {
  const changes = { date: cells((row) => own.date[row % 3]) };
  expect(build(formula, changes).outline.warnings.map((warning) => warning.code)).toContain(code);
});

test.each([
  [
    'y ~ I(x / (dose - 2))',
    /^I\(x\/\(dose - 2\)\) is not a finite number in row 7, where "x" is [\d.]+ and "dose" is 2/,
  ],
  ['y ~ I(1 / sqrt(-x))', /^I\(1\/sqrt\(-x\)\) is not a finite number in row 1/],
  ['exp(1000 * x) ~ 1', /^exp\(1000 \* x\) is not a finite number in row 1/],
  ['y ~ s(x, k = 5)', /position 5.* s\(\) .*poly\(x, 3\)/],
  ['y ~ splines::ns(x, 3)', /ns\(\) .*poly\(x, 3\)/],
  ['y ~ sqr(x)', /Did you mean sqrt\(\)/],
  ['y ~ constructor(x)', /constructor\(\) is not a function/],
  ['y ~ x^2', /I\(x\^2\)/],
  ['y ~ x > 3', /I\(x > 3\)/],
  ['y ~ x / 100', /inside I\(\)/],
  ['y ~ I(1 < x < 3)', /do not chain/],
  ['y ~ I(x = 3)', /no argument "x"/],
  ['y ~ poly(x, z, degree = 2)', /takes one column/],
  ['y ~ poly(x, 1e9)', /from 1 to 20/],
  ['y ~ poly(dose, 2)', /more than 2 distinct values/],
  ['y ~ log(poly(x, 2))', /several columns/],
  ['y ~ scale(x, centre = TRUE)', /no argument "centre".*scale\(x, center, scale\)/],
  ['y ~ scale(0 * x)', /no spread/],
  ['y ~ min(x, 3)', /pmin/],
  ['y ~ sqrt(a)', /"a" must hold numbers, but row 1/],
  ['y ~ C(a, Sum)', /only treatment contrasts/],
  ['y ~ relevel(factor(a), ref = "Q")', /cannot be "Q".*Did you mean "q"/],
  ['y ~ relevel(factor(dose), ref = 10)', /ref = "10"/],
  ['y ~ factor(a, levels = c("p", "q"))', /"r", which is not among its levels/],
  ['y ~ . - dat', /no column "dat".*"date"/],
  ['y ~ (1 | p | a)', /one bar/],
  ['y ~ x, data = d', /ends before this ","/],
  [{ formula: 'y ~ x', baselines: { x: 1 } }, /numeric.*factor\(x\)/],
  [{ formula: 'y ~ a', baselines: { b: 'u' } }, /"b" is not a covariate/],
  [{ formula: 'y ~ relevel(a, "q")', baselines: { a: 'r' } }, /Keep one/],
  [{ formula: 'dose ~ 0', family: 'poisson' }, /nothing to estimate/],
])('%j is refused', (model, message) => expect(() => build(model)).toThrow(message));

test.each([
  ['deep calls', `${'sqrt('.repeat(5000)}x${')'.repeat(5000)}`, /nest more than 32/],
  ['a run of signs', `I(${'-'.repeat(9000)}x)`, /nest more than 32/],
  ['a tower of powers', `I(x${'^x'.repeat(9000)})`, /nest more than 32/],
  ['a long expression', `I(x${' + x'.repeat(500)})`, /at most 200 steps/],
  ['a long sum', `x${' + x'.repeat(9000)}`, /more than 1000 operators/],
  ['a long text', `x${'+x'.repeat(40_000)}`, /at most 20,000 names/],
  ['a long list', 'I(x %in% 1:1e9)', /at most 1000 values/],
  ['a high power', `(${Array.from({ length: 40 }, (_, index) => `v${index}`).join(' + ')})^1e9`, /more than 500 terms/],
])('%s cannot tie up the parser', (_, terms, message) => expect(() => build(`y ~ ${terms}`)).toThrow(message));
