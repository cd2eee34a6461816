import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ModelError, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';

const COLUMNS = {
  y: [1, 2, 4, 3, 7, 5, 9, 8],
  user: ['a', 'a', 'b', 'b', 'c', 'c', 'd', 'd'],
  item: [1, 2, 1, 2, 1, 1, 2, 3],
  'sales `region`': ['n', 's', 'n', 'n', 's', 's', 'n', 's'],
};

const build = (model, changes = {}) =>
  buildModel(tableFromColumns({ ...COLUMNS, ...changes }), typeof model === 'string' ? { formula: model } : model);
const withPriors = (priors) => ({ formula: 'y ~ (1 | user)', priors });

function refusal(model, changes) {
  try {
    build(model, changes);
  } catch (error) {
    if (error instanceof ModelError) return `${error.code}: ${error.message}`;
    throw error;
  }
  return 'accepted';
}

describe('formulas', () => {
  test.each([
    ['y~(1|user)', ['user']],
    ['y ~ 1 + (1 | user/item)', ['user', 'user:item']],
    ['y ~ (1 | user:item) + ((1 || item))', ['user:item', 'item']],
    ['`y` ~ (1 | user/item/`sales \\`region\\``)', ['user', 'user:item', 'user:item:sales `region`']],
  ])('%s has the factors %j, and is written back as itself', (formula, names) => {
    const { outline } = build({ formula, priors: { sigma: 'constant(1)' } });
    expect(outline.terms.map(({ name }) => name)).toEqual(names);
    expect(build(outline.resolved).outline).toEqual(outline);
  });

  test('an interaction has only the observed combinations, and no two share a label', () => {
    expect(build('y ~ (1 | user:item)').factors[0].labels).toEqual(['a:1', 'a:2', 'b:1', 'b:2', 'c:1', 'd:2', 'd:3']);
    const tricky = {
      user: ['x:y', 'x', 'x:y', 'x', 'x', 'x', 'x', 'x'],
      item: ['z', 'y:z', 'z', 'y:z', 'z', 'z', 'z', 'z'],
    };
    expect(build('y ~ (1 | user:item)', tricky).factors[0].labels).toEqual(['x:"y:z"', 'x:z', '"x:y":z']);
  });

  test.each([
    ['y ~ (1 | user', /position 14.*"\)".*position 5/],
    ['y (1 | user)', /position 13.*"~"/],
    ['y ~ 1 | user', /position 7.*parentheses/],
    ['y ~ (1 | user) +', /position 17.*formula ends/],
    ['y ~ (1 | my user)', /position 13.*backticks/],
    ['y ~ (1 | `user)', /position 10.*never closed/],
    ['y ~ (1 | user$id)', /position 14.*"\$"/],
    ['y ~ (1 | user) + (1 | user)', /position 18.*twice/],
    ['y ~ (1 | usr)', /unknown_column.*"usr".*Did you mean "user"/],
    ['y ~ (1 | y)', /is the response/],
  ])('%s is refused', (formula, message) => expect(refusal(formula)).toMatch(message));

  test('any text is a model or a ModelError', () => {
    const pieces = fc.constantFrom(
      'y',
      'user',
      'item',
      '~',
      '(',
      ')',
      '|',
      '||',
      '1',
      '0',
      '+',
      '-',
      ':',
      '/',
      '*',
      '`',
      ' ',
      'log(',
      '(1|user)',
      'y~',
    );
    const formula = fc.oneof(
      fc.array(pieces, { maxLength: 14 }).map((parts) => parts.join('')),
      fc.string({ unit: 'binary' }),
    );
    const prior = fc.oneof(
      fc.string(),
      fc
        .tuple(fc.constantFrom('normal', 'constant', 'cauchy', 'flat'), fc.array(fc.double(), { maxLength: 3 }))
        .map(([name, values]) => `${name}(${values})`),
    );
    fc.assert(
      fc.property(formula, (text) => void expect(refusal(text)).toMatch(/^\w+: |^accepted$/)),
      { seed: 1, numRuns: 3000 },
    );
    fc.assert(
      fc.property(prior, (text) => void expect(refusal(withPriors({ sd: text }))).toMatch(/^invalid_prior|^accepted$/)),
      { seed: 1, numRuns: 1000 },
    );
    expect(refusal(`y ~ ${'('.repeat(900)}1|user${')'.repeat(900)}`)).toMatch(/nest more than/);
  });
});

describe('bad input is refused with its cause', () => {
  const weighted = { formula: 'y ~ (1 | user)', weights: 'w' };
  test.each([
    ['text in the response', 'y ~ (1 | user)', { y: [1, 2, 'three', 4, 5, 6, 7, 8] }, /not_numeric.*row 3.*"three"/],
    ['no usable rows', 'y ~ (1 | user)', { y: Array(8).fill(null) }, /no_usable_rows.*8 rows with no value in "y"/],
    ['a constant response', 'y ~ (1 | user)', { y: Array(8).fill(0.1) }, /constant_response.*0.1/],
    ['a huge response', 'y ~ (1 | user)', { y: COLUMNS.y.map((value) => 1e200 * value) }, /out_of_range/],
    ['a negative weight', weighted, { w: [1, 1, 1, -2, 1, 1, 1, 1] }, /negative_weight.*Row 4.*-2/],
    [
      'no variation within levels',
      'y ~ (1 | user)',
      { y: [1, 1, 2, 2, 3, 3, 5, 5] },
      /improper_posterior.*never varies within a level of "user"/,
    ],
    [
      'a flat prior on two levels',
      withPriors({ sd: 'flat' }),
      { user: COLUMNS['sales `region`'] },
      /improper_posterior.*sd_user__Intercept.*2 levels/,
    ],
    [
      'flat priors on twins',
      { formula: 'y ~ (1 | item) + (1 | twin)', priors: { sd: 'flat' } },
      { twin: COLUMNS.item },
      /improper_posterior.*sd_item__Intercept and sd_twin/,
    ],
    ['an improper gamma prior', withPriors({ sd: 'gamma_precision(0, 0)' }), {}, /invalid_prior.*shape greater than 0/],
    ['a misspelt prior', withPriors({ sd: 'normall(0, 1)' }), {}, /Did you mean "normal"/],
    ['a prior with too few parameters', withPriors({ sd: 'student_t(3, 1)' }), {}, /student_t\(df, 0, scale\)/],
    ['a prior that is off centre', withPriors({ sd: 'cauchy(1, 1)' }), {}, /centred on 0/],
    [
      'a scale prior on the intercept',
      withPriors({ Intercept: 'exponential(1)' }),
      {},
      /must be one of flat, constant/,
    ],
    ['a misspelt parameter', withPriors({ sd_user: 'flat' }), {}, /unknown_parameter.*sd_user__Intercept/],
    ['both ways to give a model', { formula: 'y ~ (1 | user)', response: 'y' }, {}, /either "formula"/],
  ])('%s', (_, model, changes, message) => expect(refusal(model, changes)).toMatch(message));

  test('a flat prior needs one level fewer once the intercept has a proper prior', () => {
    expect(refusal(withPriors({ sd: 'flat', Intercept: 'normal(0, 9)' }), { user: COLUMNS['sales `region`'] })).toBe(
      'accepted',
    );
  });
});

describe('warnings name', () => {
  const warnings = (model, changes) =>
    build(model, changes)
      .outline.warnings.map(({ code, message }) => `${code}: ${message}`)
      .join('\n');
  test.each([
    [
      'dropped rows',
      'y ~ (1 | user)',
      { y: [1, null, NaN, 3, 7, 5, 9, 8], user: ['a', null, 'b', 'b', 'c', 'c', null, 'd'] },
      /3 rows of 8: 2 rows with no value in "y".*1 row with no value in "user" \(first at row 7\)/,
    ],
    ['a factor with one level', 'y ~ (1 | user)', { user: Array(8).fill('a') }, /single_level: "user"/],
    ['one row per level', 'y ~ (1 | user)', { user: COLUMNS.y }, /one_row_per_level.*"user"/],
    [
      'the same grouping twice',
      'y ~ (1 | user) + (1 | twin)',
      { twin: [4, 4, 3, 3, 2, 2, 1, 1] },
      /same_grouping: "twin".*"user"/,
    ],
    ['labels that differ in case', 'y ~ (1 | user)', { user: ['a', 'a', 'A', 'A', 'c', 'c', 'd', 'd'] }, /"A" and "a"/],
    ['a posterior without variance', withPriors({ sd: 'flat' }), {}, /heavy_tailed_posterior.*4 levels/],
    ['a column matched loosely', 'Y ~ (1 | User_)', {}, /column_matched.*"User_", so "user"/],
    ['a prior that nothing uses', withPriors({ cor: 'lkj(2)' }), {}, /unused_prior.*"cor"/],
  ])('%s', (_, model, changes, message) => expect(warnings(model, changes)).toMatch(message));

  test('nothing in a sound model', () => expect(warnings('y ~ (1 | user) + (1 | item)')).toBe(''));
});
