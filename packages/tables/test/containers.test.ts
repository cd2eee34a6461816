import { gzipSync } from 'node:zlib';
import * as types from '@uwdata/flechette';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { instantText } from '../dist/formats/typed/cell-text.js';
import { parquet, workbook } from './binary-samples.js';
import { cellsOf, columnsOf, read, warningsOf } from './support.js';
import { arrow, workbookParts, zip, zstd } from './writers.js';

const CSV = 'g,y\na,1\n';
/** From the zstd and bzip2 commands. The first has 200 rows. */
const ZSTD = Buffer.from(
  'KLUv/QRo/QIAIgsVDsAlHb+uCk4je+9FwgH3YbwSeGR4Yz2RXjivlEfGG4EnhhfWK+mR80Z5YrwQeGV4ZL2RnjgvlFfGI4E3hifWC+mV80h5YzwReGF4ZT2S3jhPlBd4AQAym7LKSAES7Npm',
  'base64',
);
const BZIP2 = Buffer.from('QlpoOTFBWSZTWXQXwy4AAANZgAAQAAQgACCAACAgACIYaDACUDlhdyRThQkHQXwy4A==', 'base64');

describe('archives', () => {
  test('the table is found among what else they hold', async () => {
    const clutter = { 'd/': '', '__MACOSX/d/._a.csv': 'x', 'd/README.txt': 'x', 'd/_SUCCESS': '', 'd/.a.csv.crc': 'x' };
    expect(columnsOf(await read(zip({ ...clutter, 'd/a.csv.gz': gzipSync(CSV) })))).toEqual({ g: ['a'], y: ['1'] });
    for (const inner of [parquet, workbook]) expect((await read(zip({ inner }))).rows).toBe(3);
    expect(cellsOf(await read(ZSTD), 'g')).toEqual(Array.from({ length: 200 }, (_, row) => `g${(row + 1) % 7}`));
  });

  test('one of several tables must be chosen', async () => {
    const two = zip({ 'ml/movies.csv': 'm\nx\n', 'ml/ratings.csv': CSV });
    await expect(read(two)).rejects.toThrow(/"ml\/movies.csv", "ml\/ratings.csv".*"table" option/);
    await expect(read(two, { table: 'users.csv' })).rejects.toThrow(/no table "users.csv"/);
    expect((await read(two, { table: 'ratings.csv' })).columnNames).toEqual(['g', 'y']);
  });

  test.each([
    ['zip', zip({ a: CSV.repeat(20_000) })],
    ['zstd of 12 GB', zstd(CSV, 100_000)],
    ['Arrow', arrow({ y: new Float64Array(20_000) }, { isCompressed: true })],
    ['a workbook', zip(workbookParts('<row/>'.repeat(20_000)))],
  ])('%s may not swell past the limit', (_, content) =>
    expect(read(content, {}, { maxBytes: 100_000 })).rejects.toThrow(/Decompressed/),
  );

  test.each([
    [/bzip2.*gzip, zstd or zip/, BZIP2],
    [/a tar archive/, gzipSync(Buffer.concat([Buffer.alloc(257, 'a'), Buffer.from('ustar\0')]))],
    [/RDS/, gzipSync('X\n\0\0\0\x03')],
    [/\.ods/, zip({ mimetype: 'x', 'content.xml': 'x' })],
    [/HTML/, '<html><table>'],
    [/holds no table/, zip({})],
    [/too many bytes/, zip({ a: CSV.repeat(1000) }, 10)],
    [/checksum/, ((bytes) => bytes.fill(0, bytes.length - 53, bytes.length - 49))(zip({ a: CSV }))],
    [/zstd.*cut short/, ZSTD.subarray(0, 40)],
    [/packed more than 3/, gzipSync(gzipSync(gzipSync(gzipSync(CSV))))],
  ])('the cause %s is named', (cause, content) => expect(read(content)).rejects.toThrow(cause));
});

const BIG = 12345678901234567891n;
const IDS = [Uint8Array.of(0xff, 1), Uint8Array.of(0xfe, 1)];
const TYPED = {
  id: [String(BIG), String(BIG + 1n)],
  price: ['-0.05', '12.3'],
  bytes: ['ff01', 'fe01'],
  float: ['0.1', null],
  day: ['2025-03-31', '1969-12-31'],
  time: ['2025-03-31T00:00:00.000001Z', '1969-12-31T23:59:59.999999Z'],
  clock: ['01:00:00.5', '00:00:00'],
};
const MICROSECONDS = [1743379200000001n, -1n];

function expectTyped(table) {
  expect(Object.fromEntries(Object.keys(TYPED).map((name) => [name, cellsOf(table, name)]))).toEqual(TYPED);
  expect(() => table.labels('tags')).toThrow(/a list or a record/);
}

test("Parquet's logical types keep every digit", async () => {
  const columns = [
    ['id', [BIG, BIG + 1n], { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 9, converted_type: 'DECIMAL', precision: 20 }],
    ['price', [-5n, 1230n], { type: 'INT64', converted_type: 'DECIMAL', precision: 12, scale: 2 }],
    ['bytes', IDS, { type: 'BYTE_ARRAY' }],
    ['float', [0.1, null], { type: 'FLOAT' }],
    ['day', [20178, -1], { type: 'INT32', converted_type: 'DATE' }],
    ['time', MICROSECONDS, { type: 'INT64', converted_type: 'TIMESTAMP_MICROS' }],
    ['clock', [3_600_500, 0], { type: 'INT32', converted_type: 'TIME_MILLIS' }],
  ];
  const schema = [
    { name: 'root', num_children: columns.length + 1 },
    ...columns.map(([name, , element]) => ({ name, repetition_type: 'OPTIONAL', ...element })),
    { name: 'tags', repetition_type: 'OPTIONAL', num_children: 1 },
    { name: 'a', repetition_type: 'OPTIONAL', type: 'INT32' },
  ];
  const columnData = [...columns, ['tags', [{ a: 1 }, null]]].map(([name, data]) => ({ name, data }));
  expectTyped(await read(Buffer.from(parquetWriteBuffer({ schema, columnData }))));
});

test.each(['file', 'stream'])("so do Arrow's, as a %s", async (format) => {
  const columns = {
    id: [BIG, BIG + 1n],
    price: [-5n, 1230n],
    bytes: IDS,
    float: [0.1, null],
    day: [new Date('2025-03-31'), new Date('1969-12-31')],
    time: BigInt64Array.from(MICROSECONDS),
    clock: [3_600_500, 0],
    tags: [[1], []],
  };
  const own = {
    id: types.decimal(20, 0),
    price: types.decimal(12, 2),
    bytes: types.binary(),
    float: types.float32(),
    day: types.dateDay(),
    time: types.timestamp(types.TimeUnit.MICROSECOND),
    clock: types.timeMillisecond(),
  };
  expectTyped(await read(arrow(columns, { types: own, format })));
});

describe('a worksheet', () => {
  const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (...cells) =>
    `<row>${cells.map((cell) => (typeof cell === 'number' ? `<c><v>${cell}</v></c>` : cell)).join('')}</row>`;
  const sheet = (rows, more, options) => read(zip(workbookParts(rows.join(''), more)), options);

  test('has strings in runs, booleans, errors, formulas and dates', async () => {
    const cells = [
      '<c t="s"><v>0</v></c>',
      text('&#128512;&amp;_x0041_'),
      '<c t="b"><v>1</v></c>',
      '<c t="e"><v>#N/A</v></c>',
      '<c><f>0.1+0.2</f><v>0.30000000000000004</v></c>',
      '<c s="1"><v>44285.5</v></c>',
      '<c s="2"><v>0.75</v></c>',
      '<c s="3"><v>3</v></c>',
    ];
    const table = await sheet([row(text('x'), text('n')), ...cells.map((cell) => row(cell, 1))], {
      strings: '<si><r><t>東</t></r><r><t>京</t></r><rPh><t>とうきょう</t></rPh></si>',
      properties: '<workbookPr date1904="1"/>',
      styles: `<numFmts><numFmt numFmtId="164" formatCode="dd\\.mm\\.yyyy"/><numFmt numFmtId="165" formatCode="0 &quot;days&quot;"/></numFmts>
        <cellXfs>${[0, 164, 20, 165].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>`,
    });
    expect(cellsOf(table, 'x')).toEqual([
      '東京',
      '😀&A',
      'true',
      null,
      '0.3',
      '2025-03-31T12:00:00.000Z',
      '18:00:00',
      '3',
    ]);
  });

  test('has merged cells, totals, and a note far to the right', async () => {
    const rows = [
      row(text('g'), text('y')),
      row(text('a'), 1),
      ...Array(150).fill(row('<c/>', 2)),
      row(text('b'), 3, '<c/>', text('check')),
      row(text('Total'), '<c><f>SUM(B2:B153)</f></c>'),
    ];
    const table = await sheet(rows, { after: '<mergeCells><mergeCell ref="A2:A152"/></mergeCells>' }, { sheet: 'R&D' });
    expect(cellsOf(table, 'g')).toEqual([...Array(151).fill('a'), 'b']);
    expect([table.numbers('y').at(-1), cellsOf(table, 'column4').at(-1)]).toEqual([3, 'check']);
    expect(warningsOf(table)).toEqual(['totals_skipped', 'unnamed_column']);
  });

  test('may have a formula that was never calculated, which is no missing value', async () => {
    const table = await sheet([row(text('g'), text('y')), row(1, 1), row(2, '<c><f>A2*2</f><v></v></c>')]);
    expect(() => table.numbers('y')).toThrow(/row 2 .* never calculated/);
  });
});

test('a time is written as Date writes it, in any year', () => {
  const near = fc.integer({ min: -2 * 86_400_000, max: 2 * 86_400_000 });
  const far = fc.double({ min: -8.64e15, max: 8.64e15, noNaN: true });
  const property = fc.property(fc.oneof(near, far, fc.integer({ min: -8.64e15, max: 8.64e15 })), (time) => {
    const full = new Date(time).toISOString();
    expect(instantText(time)).toBe(time % 86_400_000 === 0 ? full.split('T')[0] : full);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
