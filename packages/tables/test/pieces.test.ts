// A file that is read in pieces must give what it gives when read from end to end.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadTable } from '../../../tools/harness/load-table.js';
import { temporaryDirectory } from '../../../tools/harness/processes.js';
import { readOrCut, readPiece } from '../dist/index.js';
import { cellsOf, read as readAlone, warningsOf } from './support.js';

const LIMITS = { maxBytes: Infinity, maxColumns: 1000, maxLabelLength: 100 };
/** A wide table fills a segment in few rows, and empty cells keep the file small. */
const PADDING = ','.repeat(253);
const HEADER = ['user', 'note', 'y', ...Array.from(PADDING, (_, index) => `c${index}`)].join();
const ROWS = 20_000;

function fileOf(changes: (row: number) => string | undefined, lineEnd = '\n'): Buffer {
  const lines = Array.from({ length: ROWS }, (_, row) => changes(row) ?? `u${(row * 7) % 1009},é,${row / 8}${PADDING}`);
  return Buffer.from([HEADER, ...lines, '(20000 rows)', ''].join(lineEnd));
}

async function readInPieces(content: Buffer, limits = LIMITS) {
  const path = join(temporaryDirectory(), 'table');
  writeFileSync(path, content);
  const cut = await readOrCut(path, {}, limits, () => () => undefined);
  expect(cut.orders.length).toBeGreaterThan(1);
  const pieces = await Promise.all(cut.orders.map(readPiece));
  return {
    pieces,
    read: () => loadTable(cut.path, cut.options, limits, pieces),
    whole: () => loadTable(cut.path, cut.options, LIMITS),
    startsOf: () => cut.orders.map(({ start }) => readFileSync(cut.path, 'latin1').slice(start, start + 6)),
  };
}

function contentOf(table) {
  const columns = table.profile.columns.map((column) => ({ ...column, segments: null }));
  const readable = columns.slice(0, 3).filter(({ fault }) => !fault);
  return JSON.stringify([{ ...table.profile, columns }, readable.map(({ name }) => cellsOf(table, name))]);
}

test('compressed, with CRLF, doubled quotes, missing words and a footer, every piece is used', async () => {
  const odd = (row) => (row % 5000 === 2500 ? `"u,1","say ""hi""\r\nagain",NA${PADDING}` : undefined);
  const { pieces, read, whole } = await readInPieces(gzipSync(fileOf(odd, '\r\n'), { level: 1 }));
  expect(pieces).not.toContain(null);
  const table = await read();
  expect(table.rows).toBe(ROWS);
  expect(table.profile.columns[0].segments).toBe(pieces.length + 2);
  expect(contentOf(table)).toBe(contentOf(await whole()));
});

test('a piece that starts inside a quoted cell is not used, however much its lines look like rows', async () => {
  const inside = `\ninside,a,1${PADDING}`.repeat(3000);
  const { pieces, read, startsOf } = await readInPieces(
    fileOf((row) => (row === ROWS / 2 ? `u1,"${inside}\nend,a",1${PADDING}` : undefined)),
  );
  expect(pieces[startsOf().indexOf('inside')]).toBeTruthy();
  const table = await read();
  expect(table.rows).toBe(ROWS);
  expect(cellsOf(table, 'user')).not.toContain('inside');
  expect(table.profile.columns[1].fault.message).toContain(`in row ${ROWS / 2 + 1} `);
});

test('empty lines, a repeated header and a spoilt cell are reported as ever', async () => {
  const odd = { 3000: '', 4000: HEADER, 15_000: `u1,${'x'.repeat(200)},1${PADDING}` };
  const { read, whole } = await readInPieces(fileOf((row) => odd[row]));
  const table = await read();
  expect(table.profile.warnings.map(({ code }) => code)).toEqual(
    expect.arrayContaining(['empty_rows', 'header_repeated', 'label_too_long', 'footer_skipped']),
  );
  expect(contentOf(table)).toBe(contentOf(await whole()));
});

test('a piece knows a repeated header whose first name is not spelled as it is read', async () => {
  // Its doubled quotes keep the second off the fast path.
  const odd = { 4000: HEADER.replace('user', '="user"'), 15_000: HEADER.replace('user', '"=""user"""') };
  const content = fileOf((row) => odd[row]).toString();
  const { pieces } = await readInPieces(Buffer.from(content.replace('user', '="user"')));
  expect(pieces).toEqual([null, null]);
});

test('a ragged row after a piece with a quoted line break is refused with its own line', async () => {
  const odd = { 3000: `u1,"a\nb",1${PADDING}`, 15_000: 'u1,2' };
  const { pieces, read } = await readInPieces(fileOf((row) => odd[row]));
  expect(pieces[0]).not.toBeNull();
  await expect(read()).rejects.toThrow('Line 15003 has 2 cells');
});

test('more threads get more pieces, and the same table', async () => {
  const content = fileOf(() => undefined);
  const { pieces, read, whole } = await readInPieces(content, { ...LIMITS, threads: 4 });
  expect(pieces).toHaveLength(4);
  expect(contentOf(await read())).toBe(contentOf(await whole()));
});

test.each([
  ['a sum', `,,${(ROWS * (ROWS - 1)) / 16}`, true],
  ['a mean', `Average,é,${(ROWS - 1) / 16}`, true],
  ['the word beside an empty cell', 'Total,,3', true],
  ['a user of that name', 'Total,é,3', false],
  ['a row without a user', ',,3', false],
])('below many segments, a last row is judged by all of them: %s', async (_, line, isLeftOut) => {
  const content = fileOf(() => undefined)
    .toString()
    .replace('(20000 rows)', line + PADDING);
  const table = await (await readInPieces(Buffer.from(content))).read();
  expect(table.rows).toBe(isLeftOut ? ROWS : ROWS + 1);
  expect(warningsOf(table).includes('totals_skipped')).toBe(isLeftOut);
});

test('whether a column holds numbers does not depend on how many segments repeat them', async () => {
  const words = { 10: 'low', 11: 'mid', 12: 'top' };
  const { read } = await readInPieces(fileOf((row) => `u,é,${words[row] ?? row % 2}${PADDING}`));
  expect((await read()).holdsNumbers('y')).toBe(false);
});

test('many whole ids keep their cells and their count, however each line was read', async () => {
  const ids = Array.from({ length: 60_000 }, (_, row) => String((row * 7919) % 9001));
  const lines = ids.map((id, row) => (row % 9000 === 0 ? `${id},"a ""b"""` : `${id},a`));
  const table = await readAlone(`id,note\n${lines.join('\n')}\n`);
  expect(cellsOf(table, 'id').join()).toBe(ids.join());
  expect(table.profile.columns[0].distinct).toBe(9001);
  expect(table.groups('id').labels).toHaveLength(9001);
});
