import { describe, expect, test } from 'vitest';
import { SegmentedTable } from '../dist/index.js';
import { encodeSegment } from '../dist/columns/segment.js';
import { cellsOf, read, warningsOf } from './support.js';

const column = (cells, options) => read(`x\tg\n${cells.map((cell) => `${cell}\ta\n`).join('')}`, options);

test('the spellings of a label are one level, named by the plainest', async () => {
  const table = await column(['7.0', '7', '7e+00', 'TRUE', 'true', '007', '1.10', '1.1', '12e345', '8.0']);
  expect(cellsOf(table, 'x')).toEqual(['7', '7', '7', 'TRUE', 'TRUE', '007', '1.10', '1.1', '12e345', '8.0']);
  expect(table.profile.columns[0].distinct).toBe(7);
  expect(table.profile.warnings).toMatchObject([{ code: 'labels_merged', message: expect.stringContaining('"7.0"') }]);
});

test('rows of the first release keep their levels, and added rows find them', () => {
  const segment = (labels, more) => ({
    bytes: encodeSegment(
      Buffer.from(JSON.stringify(labels)),
      labels.length,
      Uint8Array.from(labels, (_, index) => index + 1),
    ),
    decimal: '.',
    ...more,
  });
  const columns = [
    { name: 'id', segments: [segment(['7', '7.0', '8.0']), segment(['7.0', '7.00', '8'], { joinsSpellings: true })] },
    { name: 'off', segments: [segment(['5%', '6%', '7%']), segment(['5%', '8%', '9%'], { joinsSpellings: true })] },
  ];
  const table = new SegmentedTable({ rows: 6, columnNames: ['id', 'off'], columns });
  expect(cellsOf(table, 'id')).toEqual(['7', '7.0', '8.0', '7.0', '7', '8.0']);
  expect(table.holdsNumbers('off')).toBe(false);
});

describe('numbers', () => {
  test.each([
    [['12%', '7.5 %', '0'], [12, 7.5, 0], ['percentages']],
    [['$1,200.50', '($3.00)', '4'], [1200.5, -3, 4], []],
    [['1.200,50 €', '3,00 €'], [1200.5, 3], ['decimal_comma']],
    [['1', '\\N', '<NA>', '.', '#DIV/0!'], [1, NaN, NaN, NaN, NaN], ['missing_values']],
    [['1', 'None', '?'], [1, NaN, NaN], ['missing_values']],
  ])('%j are read', async (cells, values, warnings) => {
    const table = await column(cells);
    expect([table.holdsNumbers('x'), [...table.numbers('x')], warningsOf(table)]).toEqual([true, values, warnings]);
  });

  test.each([
    [['$1', '€2'], /row 1 holds "\$1" but row 2 holds "€2"/],
    [['12%', '0.12'], /one unit/],
    [['300', '2.700', '1.234'], /decimals or for thousands.*decimal=comma/],
    [['1', '-'], /row 2 holds "-".*"missing" option/],
  ])('%j are refused', async (cells, message) => {
    const table = await column(cells);
    expect(() => table.numbers('x')).toThrow(message);
  });

  test("another column's decimal comma settles German thousands, or puts them in doubt", async () => {
    expect([...(await read('x\ty\n300\t0,5\n2.700\t1,5\n')).numbers('x')]).toEqual([300, 2700]);
    expect(warningsOf(await read('x\ty\n1.234\t0,5\n2.345\t1,5\n'))).toContain('ambiguous_number');
  });

  test('those of JSON keep their point, whatever its text has', async () => {
    const table = await read('{"x": [1.234], "y": ["1,234"]}', { decimal: ',' });
    expect([...table.numbers('x'), ...table.numbers('y')]).toEqual([1.234, 1.234]);
  });
});

test.each([
  [['None', 'Low', 'High'], []],
  [['a', 'A'], ['similar_labels']],
  [['south', 'ｓｏｕｔｈ'], ['similar_labels']],
  [['south', 'south.'], ['similar_labels']],
  [['1', '2', '-'], ['possible_missing']],
  [['1.23457E+15', '17'], ['rounded_ids']],
  [['North Total', 'South'], ['possible_totals']],
])('the labels %j are kept, with the warnings %j', async (cells, warnings) => {
  const table = await column(cells);
  expect([cellsOf(table, 'x'), warningsOf(table)]).toEqual([cells, warnings]);
});

test('a column that stops repeating, and then starts, is read and counted exactly', async () => {
  const cells = Array.from({ length: 150_000 }, (_, row) => (row % 11 ? String(1_700_000_000 + (row % 60_000)) : null));
  const table = await column(cells.map((cell) => cell ?? 'NA'));
  expect(cellsOf(table, 'x').join()).toBe(cells.join());
  expect(table.profile.columns[0]).toMatchObject({
    type: 'number',
    distinct: new Set(cells).size - 1,
    missing: 13_637,
  });
});

test('added rows take the names of the earlier ones, without an index or what cannot be read', async () => {
  const earlier = [
    { name: 'user_id', type: 'text' },
    { name: 'y', type: 'number' },
    { name: 'tags', type: 'text', unreadable: 'nested' },
  ];
  for (const content of [',User ID,Y\n0,None,None\n', '{"Y": "NA", "user.id": "None", "events": [{"a": 1}]}']) {
    const table = await read(content, { earlier });
    expect(table.columnNames.toSorted()).toEqual(['tags', 'user_id', 'y']);
    expect([cellsOf(table, 'user_id'), cellsOf(table, 'y')]).toEqual([['None'], [null]]);
  }
});
