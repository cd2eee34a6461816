// A Parquet file that is read in pieces must give what it gives on one thread.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { loadTable } from '../../../tools/harness/load-table.js';
import { temporaryDirectory } from '../../../tools/harness/processes.js';
import { readOrCut, readPiece } from '../dist/index.js';
import { cellsOf, read as readAlone } from './support.js';

const ROWS = 540_000;
const LIMITS = { maxBytes: Infinity, maxColumns: 10, maxLabelLength: 100, threads: 2 };
const column = (name, type, valueOf) => ({ name, type, data: Array.from({ length: ROWS }, (_, row) => valueOf(row)) });
const [USERS, SCORES] = [
  column('user', 'INT32', (row) => (row % 1000 === 1 ? null : (row * 7) % 5003)),
  column('y', 'DOUBLE', (row) => (row % 41) / 8),
];

async function cutUp(columnData, rowGroupSize, options = {}) {
  const path = join(temporaryDirectory(), 'table');
  const content = Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize }));
  writeFileSync(path, content);
  const { orders } = await readOrCut(path, options, LIMITS, () => () => undefined);
  const read = (pieces) => loadTable(path, options, LIMITS, pieces);
  return { path, content, orders, read, alone: () => loadTable(path, options, { ...LIMITS, threads: 1 }) };
}

function contentOf(table) {
  const columns = table.profile.columns.map((own) => ({ ...own, segments: null }));
  return JSON.stringify([{ ...table.profile, columns }, cellsOf(table, 'user'), cellsOf(table, 'y')]);
}

test.each([
  ['one row group', ROWS, {}, 2],
  ['several, with a decimal comma', 100_000, { decimal: ',' }, 4],
])('%s', async (_, rowGroupSize, options, count) => {
  const { orders, read, alone } = await cutUp([USERS, SCORES], rowGroupSize, options);
  const pieces = await Promise.all(orders.map(readPiece));
  expect(pieces.filter(Boolean)).toHaveLength(count);
  const table = await read(pieces);
  expect(table.profile.columns[0].segments).toBe(count / 2);
  expect(table.numbers('y').every((value, row) => value === SCORES.data[row])).toBe(true);
  expect(contentOf(table)).toBe(contentOf(await alone()));
});

test('a label that is too long is reported with its row in the file', async () => {
  const notes = column('note', 'STRING', (row) => (row === 500_000 ? 'x'.repeat(200) : 'a'));
  const { orders, read, alone } = await cutUp([USERS, SCORES, notes], 100_000);
  const table = await read(await Promise.all(orders.map(readPiece)));
  expect(table.profile.columns[2].fault.message).toContain('in row 500001 ');
  expect(contentOf(table)).toBe(contentOf(await alone()));
});

test('a damaged page is refused as it is on one thread', async () => {
  const { path, content, orders, read, alone } = await cutUp([USERS, SCORES], 100_000);
  writeFileSync(path, content.fill(0xff, 4, 40));
  const pieces = await Promise.all(orders.map(readPiece));
  expect(pieces).toContain(null);
  const { code, message } = await alone().catch((error) => error);
  expect(code).toBe('malformed_file');
  await expect(read(pieces)).rejects.toThrow(message);
});

test('numbers that share a slot, or differ only beyond 53 bits, keep their own text in every segment', async () => {
  const length = 1_100_000;
  const ids = Array.from({ length }, (_, row) => (row % 3 ? BigInt(row % 7) << 20n : (1n << 60n) + BigInt(row % 5)));
  const scores = Array.from({ length }, (_, row) => (row < 2 ** 20 ? row % 999 : 998 - (row % 999)) / 4 - 9);
  const columnData = [
    { name: 'id', type: 'INT64', data: ids },
    { name: 'y', type: 'DOUBLE', data: scores },
  ];
  const table = await readAlone(Buffer.from(parquetWriteBuffer({ columnData })));
  expect(table.profile.columns[1].segments).toBe(2);
  expect(cellsOf(table, 'id').every((label, row) => label === String(ids[row]))).toBe(true);
  expect(table.numbers('y').every((value, row) => value === scores[row])).toBe(true);
});
