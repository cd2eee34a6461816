import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readTimes } from '../dist/index.js';
import { parquet, sheet, workbook, workbookOf } from './binary-samples.js';
import { cellsOf, read, warningsOf } from './support.js';

test.each([
  ['Parquet', parquet, []],
  ['gzipped Parquet', gzipSync(parquet), []],
  ['xlsx', workbook, []],
  ['gzipped xlsx', gzipSync(workbook), []],
  ['xlsx with a title', await workbookOf({ Data: [['Ratings'], [null], ...sheet] }), ['title_skipped']],
])('%s gives the same table as text', async (_, content, warnings) => {
  const table = await read(content);
  expect(table.columnNames.map((name) => cellsOf(table, name))).toEqual([
    ['Zoë', '0012', null],
    ['9007199254740993001', '7', '7'],
    ['0.1', null, '-2'],
    Array(3).fill('2025-03-31'),
  ]);
  expect(warningsOf(table)).toEqual(warnings);
});

test('one of several sheets must be chosen', async () => {
  const two = await workbookOf({ Notes: [['a'], [1]], Data: sheet });
  await expect(read(two)).rejects.toThrow(/"Notes", "Data".*"sheet" option/);
  expect((await read(two, { sheet: 'Data' })).rows).toBe(3);
});

test('the size limit holds for what is inside them', async () => {
  for (const content of [parquet, workbook])
    await expect(read(content, {}, { maxBytes: 20 })).rejects.toThrow(/Decompressed/);
});

test('rows may be wrapped in an object', async () => {
  expect(cellsOf(await read('{"rows": [{"a": 1}, {"a": 2}]}'), 'a')).toEqual(['1', '2']);
});

describe('times', () => {
  const timesOf = async (cells, order) =>
    [...readTimes(await read(JSON.stringify({ t: cells })), 't', order, true).times].map((time) =>
      new Date(time).toISOString(),
    );

  test.each([
    '2025-03-31',
    '2025/3/31',
    '20250331',
    '31.03.2025',
    '31/03/2025',
    '3/31/25',
    '31 March 2025',
    '31-Mar-25',
    'Mar 31, 2025',
    'March 31st 2025',
    1743379200,
    1743379200000,
  ])('%s is that day', async (cell) => expect(await timesOf([cell])).toEqual(['2025-03-31T00:00:00.000Z']));

  test.each([
    '2025-03-31T14:30:00Z',
    '2025-03-31 14:30',
    '2025-03-31T16:30:00.000+02:00',
    '2025-03-31 11:00:00-0330',
    '3/31/2025 2:30 PM',
    'Mon, 31 Mar 2025 14:30:00 GMT',
  ])('%s is that moment', async (cell) => expect(await timesOf([cell])).toEqual(['2025-03-31T14:30:00.000Z']));

  test('the order of day and month comes from the column or from the user, and is never guessed', async () => {
    expect((await timesOf(['03/04/2025', '13/04/2025']))[0]).toMatch(/^2025-04-03/);
    expect((await timesOf(['03/04/2025'], 'mdy'))[0]).toMatch(/^2025-03-04/);
    await expect(timesOf(['03/04/2025'])).rejects.toThrow(/row 1 holds "03\/04\/2025".*dateOrder/);
    await expect(timesOf(['2025-03-31', '2025-02-30'])).rejects.toThrow(/row 2 holds "2025-02-30"/);
    await expect(timesOf(['2025-03-31', null])).rejects.toThrow(/row 2 holds nothing/);
  });
});
