import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findLevel, indexLabels } from '../dist/queries/label-index.js';
import { tableFromRows } from '../dist/queries/rows-table.js';
import { labelKey } from '../dist/spelling/labels.js';
import { parseNumber } from '../dist/spelling/numbers.js';

describe('labels', () => {
  test.each([
    ['7', '7.0', '7.00', '7.', '7,0', '7.000', '7e+00', '7.0E0', '7.000000e+00'],
    ['100000', '1e+05', '1E+05', '1.0E5', '100000.0'],
    ['-12345678', '-1.2345678E7', '-12345678.0'],
    ['0', '0.0', '-0.0', '0e+00'],
    ['0.00015', '1.5e-04', '1.5E-4', '1,5e-04'],
    ['9007199254740993001', '9007199254740993001.0', '9.007199254740993001e+18'],
    ['true', 'TRUE', 'True'],
  ])('%s has other spellings', (...spellings) =>
    expect(spellings.map((label) => labelKey(label))).toEqual(spellings.map(() => spellings[0])),
  );

  test.each(['007', '007.0', '1.10', '12e345', '1e5', '12e+03', '+7', '7,000', '7,', 'T', 'v1.0'])(
    '%s is only itself',
    (label) => expect(labelKey(label)).toBe(label),
  );

  test('7.000 is not 7 where the point may mark thousands', () =>
    expect([labelKey('7.000', ','), labelKey('7.000', null), labelKey('7,000', ',')]).toEqual(['7.000', '7.000', '7']));

  test('any whole number is itself in every notation', () => {
    const property = fc.property(fc.maxSafeInteger(), (id) => {
      for (const spelling of [id.toFixed(1), id.toExponential()]) expect(labelKey(spelling)).toBe(String(id));
    });
    fc.assert(property, { seed: 1 });
  });

  test('a level is found under any spelling, and first under its own', () => {
    const index = indexLabels(['007', '1e+05', '7', '7.0', 'TRUE', 'a:2.0']);
    const asked = ['7', '7.0', '7.00', '100000', 'true', 'a:2', '07', '8.0'];
    expect(asked.map((label) => findLevel(index, label))).toEqual([2, 3, 2, 1, 4, 5, -1, -1]);
  });
});

describe('numbers', () => {
  test.each([
    ['12.5%', '.', 12.5],
    ['12,5 %', ',', 12.5],
    ['$1,234.50', '.', 1234.5],
    ['-$5', '.', -5],
    ['$-5', '.', -5],
    ['($1,234.50)', '.', -1234.5],
    ['$ (3.00)', '.', -3],
    ['1.234,50 €', ',', 1234.5],
    ['R$ 1.234,50', ',', 1234.5],
    ["CHF 1'234.50", '.', 1234.5],
    ['1\u202f234,5', ',', 1234.5],
    ['₹12,34,567', '.', 1234567],
    ['12,50-', ',', -12.5],
    ['\u22123', '.', -3],
    ['－１２．５', '.', -12.5],
    ['1,5E-03', ',', 0.0015],
  ])('%s with %j is %d', (text, mark, value) => expect(parseNumber(text, mark)).toBe(value));

  test.each(['(1)', '1-', 'EUR5', '$', '%', '5%%', '$5%', '12,34', '1e999', '0x1f', 'Inf', '1-2', '--5'])(
    '%s is none',
    (text) => expect(parseNumber(text, '.')).toBeNaN(),
  );

  test('a question spells them as a file does, and is refused where that is unclear', () => {
    const read = (...cells) => [...tableFromRows(cells.map((x) => ({ x }))).numbers('x')];
    expect(read('12%', '$1,234.50', '1,5', '1.234', 1e-7, 'NA')).toEqual([12, 1234.5, 1.5, 1.234, 1e-7, NaN]);
    expect(() => read(1, '1,234')).toThrow(/row 2 has "1,234"/);
  });
});
