// Cells that are small whole numbers are looked up by their value, which must never take one cell for another.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellsOf, read } from './support.js';

const ODD = ['07', '00', '007', '-7', '7x', 'x7', '', '99', '9999999', '12345678', '4294967303', '7:', '7/'];

/** A padded table is wide, and so fills a segment in few rows. */
async function expectCells(cells, { quote = '', padding = 0 } = {}) {
  const header = ['first', ...Array.from({ length: padding }, (_, index) => `c${index}`), 'x', 'last'];
  const lines = cells.map((cell) => `${quote}${cell}${quote},${','.repeat(padding)}a,${quote}${cell}${quote}`);
  const table = await read(`${header.join()}\n${lines.join('\n')}\n`, { missing: ['99'] });
  const expected = cells.map((cell) => (cell === '' || cell === '99' ? null : cell));
  for (const name of ['first', 'last']) expect(cellsOf(table, name).join()).toBe(expected.join());
  return table;
}

function column(rows, oddWeight) {
  const cell = fc.oneof(
    { arbitrary: fc.integer({ min: 0, max: 700 }).map(String), weight: 100 },
    { arbitrary: fc.constantFrom(...ODD), weight: oddWeight },
  );
  return fc.sample(cell, { numRuns: rows, seed: 1 });
}

test.each([
  [3, ''],
  [3, '"'],
  [60, ''],
])('with %d other cells to 100 whole ones, in the quotes %j', async (oddWeight, quote) => {
  await expectCells(column(12_000, oddWeight), { quote });
});

test('a column that turns to text keeps the ids that it had', async () => {
  const ids = column(6000, 0);
  await expectCells([...ids, ...ids.map((id) => `u${id}`), ...ids]);
});

test('a new segment forgets the codes of the last', async () => {
  const table = await expectCells(column(9000, 1), { padding: 500 });
  expect(table.profile.columns[0].segments).toBeGreaterThan(1);
});

test('a digit can be the delimiter', async () => {
  const table = await read(`a5b\n${'1527\n'.repeat(5000)}`, { delimiter: '5' });
  expect([...new Set(cellsOf(table, 'a')), ...new Set(cellsOf(table, 'b'))]).toEqual(['1', '27']);
});
