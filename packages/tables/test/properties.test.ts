import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { TableError } from '../dist/index.js';
import { workbookOf } from './binary-samples.js';
import { cellsOf, read } from './support.js';
import { arrow, workbookParts, zip, zstd } from './writers.js';

const NAMES = ['id', 'label', 'y'];
const label = fc.string({ unit: fc.constantFrom(...'ab7é😀 ,;|"\'#:<&'), maxLength: 6 }).map((text) => `x${text}x`);
const row = fc.record(
  {
    id: fc.oneof(
      fc.integer({ min: 0, max: 5 }),
      fc.integer({ min: 1, max: 99 }).map((id) => id * 100_000),
    ),
    label,
    y: fc.option(fc.integer({ min: -500_000, max: 500_000 }).map((cents) => cents / 100)),
  },
  { noNullPrototype: true },
);
/** A first row with a fraction, which shows the decimal mark and that the row is no header. */
const table = fc
  .array(row, { minLength: 3, maxLength: 120, size: 'max' })
  .map((rows) => [{ id: 1, label: 'x', y: 0.25 }, ...rows]);

const byColumn = (rows, shape = (cells) => cells) =>
  Object.fromEntries(NAMES.map((name) => [name, shape(rows.map((own) => own[name]))]));
const arrays = (rows) => rows.map((own) => NAMES.map((name) => own[name]));
const quote = (text) => `"${text.replaceAll('"', '""')}"`;
const plainCsv = (rows) =>
  `${NAMES}\n${rows.map(({ id, label: text, y }) => `${id},${quote(text)},${y ?? ''}\n`).join('')}`;
const PARQUET_TYPES = { id: 'DOUBLE', label: 'STRING', y: 'DOUBLE' };

const FORMATS = {
  'JSON rows': (rows) => JSON.stringify(rows),
  "Python's JSON Lines": (rows) => rows.map((own) => JSON.stringify(own).replace(/null}$/, 'NaN}')).join('\n'),
  'JSON columns': (rows) => JSON.stringify(byColumn(rows)),
  "pandas' columns": (rows) => JSON.stringify(byColumn(rows, (cells) => ({ ...cells }))),
  "pandas' index": (rows) => JSON.stringify({ ...rows }, null, 1),
  "pandas' split": (rows) => JSON.stringify({ columns: NAMES, index: [...rows.keys()], data: arrays(rows) }),
  'an envelope': (rows) => JSON.stringify({ status: 'ok', result: { total: rows.length, items: rows } }),
  Parquet: (rows) =>
    Buffer.from(
      parquetWriteBuffer({
        rowGroupSize: 50,
        columnData: Object.entries(byColumn(rows)).map(([name, data]) => ({ name, data, type: PARQUET_TYPES[name] })),
      }),
    ),
  Arrow: (rows) => arrow(byColumn(rows), { isCompressed: true }),
  xlsx: (rows) => workbookOf({ Data: [NAMES, ...arrays(rows)] }),
  zip: (rows) => zip({ 'a.csv': plainCsv(rows) }),
  zstd: (rows) => zstd(plainCsv(rows)),
  gzip: (rows) => gzipSync(plainCsv(rows)),
};

function expectRows(got, rows) {
  expect(got.columnNames).toEqual(NAMES);
  expect(cellsOf(got, 'id').map(Number)).toEqual(rows.map(({ id }) => id));
  expect(got.labels('id').labels).toHaveLength(new Set(rows.map(({ id }) => id)).size);
  expect(got.profile.columns[0].distinct).toBe(got.labels('id').labels.length);
  expect(cellsOf(got, 'label')).toEqual(rows.map((own) => own.label));
  expect([...got.numbers('y')]).toEqual(rows.map(({ y }) => y ?? NaN));
}

test.each(Object.keys(FORMATS))('a random table comes back from %s', (format) =>
  fc.assert(
    fc.asyncProperty(table, async (rows) => expectRows(await read(await FORMATS[format](rows)), rows)),
    { seed: 1, numRuns: 12 },
  ),
);

test('a random table comes back from text in any dialect and spelling', () => {
  const inLocale = (locale, options) => new Intl.NumberFormat(locale, options).format;
  const dialect = fc.record({
    delimiter: fc.constantFrom(',', '\t', ';', '|', '::', ' ', '   '),
    ending: fc.constantFrom('\n', '\r\n'),
    hasHeader: fc.boolean(),
    above: fc.constantFrom('', '# one, two\n# three\n'),
    below: fc.constantFrom('', '# the end\n', '\n(9 rows)\n'),
    missing: fc.constantFrom('NA', '\\N', '<NA>', 'NULL', 'None', '.'),
    spellId: fc.constantFrom(
      (id) => `${id}.0`,
      (id) => id.toExponential().replace('+', '+0'),
      String,
    ),
    spellY: fc.constantFrom(
      String,
      (y) => `${y}%`,
      ...['en', 'de', 'fr', 'de-CH', 'sv'].map((locale) => inLocale(locale)),
      inLocale('de', { style: 'currency', currency: 'EUR' }),
      inLocale('en', { style: 'currency', currency: 'USD', currencySign: 'accounting' }),
    ),
  });
  const property = fc.asyncProperty(table, dialect, async (rows, style) => {
    const cell = (text) => (text.includes('"') || text.includes(style.delimiter[0]) ? quote(text) : text);
    const body = rows.map(({ id, label: text, y }, index) => [
      index % 2 ? style.spellId(id) : String(id),
      text,
      y === null ? style.missing : style.spellY(y),
    ]);
    const lines = [...(style.hasHeader ? [NAMES] : []), ...body].map((cells) => cells.map(cell).join(style.delimiter));
    const text = style.above + lines.join(style.ending) + style.ending + style.below;
    expectRows(await read(text, style.hasHeader ? {} : { columns: NAMES }), rows);
  });
  return fc.assert(property, { seed: 1, numRuns: 300 });
});

describe('a damaged file is a table or a TableError:', () => {
  const [rows] = fc.sample(table, { seed: 1, numRuns: 1 }).map((all) => all.slice(0, 5));
  const edits = fc.array(
    fc.tuple(
      fc.nat(),
      fc.nat(3),
      fc.oneof(
        fc.constantFrom(...'"[]{},:<>/ \n#-N9'),
        fc.nat(255).map((byte) => [byte]),
      ),
    ),
    { minLength: 1, maxLength: 3 },
  );
  const damaged = (content, changes) =>
    changes.reduce((bytes, [place, length, put]) => {
      const at = place % bytes.length;
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(put), bytes.subarray(at + length)]);
    }, Buffer.from(content));
  const parts = workbookParts(
    '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="str"><v>&#65;</v></c></row><row r="2"><c r="A2" s="0"><v>45000</v></c><c><f>1</f><v>2.5</v></c></row>',
    {
      strings: '<si><t>a</t></si>',
      styles: '<cellXfs><xf numFmtId="14"/></cellXfs>',
      after: '<mergeCell ref="A2:A3"/>',
    },
  );
  const names = Object.keys(parts);
  const damagers = {
    // The library that reads Parquet may never return, which only the service can cut short, and is tested there.
    ...Object.fromEntries(
      ["Python's JSON Lines", "pandas' columns", "pandas' split", 'an envelope', 'zip', 'zstd', 'Arrow'].map(
        (format) => [
          format,
          (changes) =>
            damaged(FORMATS[format](rows), format === 'Arrow' ? changes.map(([at, , put]) => [at, 1, put]) : changes),
        ],
      ),
    ),
    'spaces with comments and totals': (changes) =>
      damaged('# a\n"g" "y"\n"1" "a \\"b" 1\n"2" c 2\n"3" Total 3\n(3 rows)\n', changes),
    "a workbook's XML": (changes) => {
      const name = names[changes[0][0] % 2 ? 2 : changes[0][0] % names.length];
      return zip({ ...parts, [name]: damaged(parts[name], changes) });
    },
  };

  test.each(Object.keys(damagers))('%s', (format) => {
    const property = fc.asyncProperty(edits, async (changes) => {
      const outcome = await read(damagers[format](changes), {}, { maxBytes: 1e6, maxColumns: 100 }).catch(
        (error) => error,
      );
      if (outcome instanceof Error) return void expect(outcome).toBeInstanceOf(TableError);
      for (const { name } of outcome.profile.columns.filter(({ fault }) => !fault))
        expect(outcome.labels(name).codes).toHaveLength(outcome.rows);
    });
    return fc.assert(property, { seed: 1, numRuns: 100, endOnFailure: true });
  });
});
