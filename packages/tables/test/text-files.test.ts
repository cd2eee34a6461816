import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { TableError } from '../dist/index.js';
import { cellsOf, read, warningsOf } from './support.js';

const CLEAN = 'café,id,y\nZoë,0012,1234.5\n€,1e5,-0.25\nZoë,9007199254740993001,\n';
const ROWS =
  '{"café":"Zoë","id":"0012","y":1234.5}|{"y":-0.25,"id":"1e5","café":"€"}|{"café":"Zoë","id":9007199254740993001}'.split(
    '|',
  );

describe('the same table is read from', () => {
  test.each([
    ['a clean file', CLEAN, []],
    ['a byte-order mark', `\ufeff${CLEAN}`, []],
    ['UTF-16 LE', iconv.encode(CLEAN, 'utf-16le', { addBOM: true }), []],
    ['UTF-16 BE without a mark', iconv.encode(CLEAN, 'utf-16be'), []],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252'), ['encoding_assumed']],
    ['gzip', gzipSync(CLEAN), []],
    ['mixed line endings', CLEAN.replace('\n', '\r\n').replace('5\n', '5\r').trimEnd(), []],
    ['decomposed accents', CLEAN.normalize('NFD'), []],
    ['tabs', CLEAN.replaceAll(',', '\t'), []],
    [
      'semicolons and decimal commas',
      CLEAN.replaceAll(',', ';').replace('1234.5', '1.234,5').replace('0.25', '0,25'),
      ['decimal_comma'],
    ],
    ['thousands separators', CLEAN.replace('1234.5', '"1,234.5"'), []],
    ['padded cells', CLEAN.replaceAll(',', ' , ').replace('0012', '"0012"'), []],
    ['a sep= line', `sep=|\n${CLEAN.replaceAll(',', '|')}`, []],
    ['a title', `Ratings 2024,,\n\n${CLEAN}`, ['title_skipped']],
    ['empty rows', `${CLEAN.replace('\n€', '\n,,\n\n€')}\n\n`, ['empty_rows']],
    ['trailing empty columns', CLEAN.replaceAll('\n', ',,\n'), []],
    ['NA', CLEAN.replace(',\n', ',NA\n'), ['missing_values']],
    ['JSON rows', `[${ROWS}]`, []],
    ['JSON Lines', `${ROWS.join('\n')}\n`, []],
    ['JSON columns', '{"café":["Zoë","€","Zoë"],"id":["0012","1e5",9007199254740993001],"y":[1234.5,-0.25,null]}', []],
  ])('%s', async (_, content, warnings) => {
    const table = await read(content);
    expect(table.columnNames).toEqual(['café', 'id', 'y']);
    expect(cellsOf(table, 'café')).toEqual(['Zoë', '€', 'Zoë']);
    expect(cellsOf(table, 'id')).toEqual(['0012', '1e5', '9007199254740993001']);
    expect([...table.numbers('y')]).toEqual([1234.5, -0.25, NaN]);
    expect(warningsOf(table)).toEqual(warnings);
  });
});

test('an unnamed index column is kept, and names like __proto__ are ordinary', async () => {
  const table = await read(',__proto__,constructor\n0,a,b\n1,toString,c\n');
  expect(table.columnNames).toEqual(['column1', '__proto__', 'constructor']);
  expect(cellsOf(table, '__proto__')).toEqual(['a', 'toString']);
  expect(cellsOf(await read('[{"__proto__": "x"}]'), '__proto__')).toEqual(['x']);
});

test('options settle what is ambiguous', async () => {
  const ambiguous = 'g;y\na;1,234\nNA;2,500\n';
  const table = await read(ambiguous);
  expect(() => table.numbers('y')).toThrow(/row 1 holds "1,234".*decimal=point or decimal=comma/);
  expect([...(await read(ambiguous, { decimal: ',' })).numbers('y')]).toEqual([1.234, 2.5]);
  expect([...(await read(ambiguous, { decimal: '.' })).numbers('y')]).toEqual([1234, 2500]);
  expect([...(await read('x;y\n0,5;1,234\n')).numbers('y')]).toEqual([1.234]);
  expect(cellsOf(await read(ambiguous, { missing: [] }), 'g')).toEqual(['a', 'NA']);
  expect((await read('made by,someone\na,b,c\n1,2,3\n', { skip: 1 })).columnNames).toEqual(['a', 'b', 'c']);
  expect(cellsOf(await read(iconv.encode('g\nЖ\n', 'windows-1251'), { encoding: 'windows-1251' }), 'g')).toEqual(['Ж']);
});

test('text after a million numbers is found, with its row', async () => {
  const table = await read(`y,g\n${'1,a\n2,b\n'.repeat(600_000)}oops,c\n`);
  expect(table.profile.columns).toMatchObject([{ type: 'text', distinct: 3, segments: 2 }, { distinct: 3 }]);
  expect(() => table.numbers('y')).toThrow(/row 1200001 holds "oops"/);
  expect(table.labels('g').labels).toEqual(['a', 'b', 'c']);
});

test.each([
  ['a,b\n"x\ny",2\n3,4,5\n', /Line 4 has 3 cells/],
  ['\na,b,a\n1,2,3\n', /"a" appears twice in the header on line 2/],
  ['a,b\n1,2\n"x,3\n4,5\n', /starts on line 3 is not closed/],
  ['a,b\n', /no rows/],
  [Buffer.concat([Buffer.from('g\nZoë\nZo'), Buffer.from([0xeb])]), /line 2 looks like UTF-8.*"encoding"/],
  ['[{"a":1,"a":2}]', /"a" appears twice in row 1/],
  ['{"a":[1,2],"b":[1]}', /"b" has 1 values/],
  ['[{"a":1},{"a":2}', /ends where/],
  ['[{"a":1},{"a":oops}]', /syntax breaks/],
  ['```csv\na,b\n1,2\n```\n', /Markdown fence/],
  ['// Exported\n[{"a": 1}]', /or a comment/],
  ['[{"a":1},[2]]', /expected a row object/],
  [gzipSync(CLEAN).subarray(0, 30), /gzip/],
  [Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13]), /not text/],
])('%j is refused with its cause', (content, message) => expect(read(content)).rejects.toThrow(message));

test('limits are enforced', async () => {
  await expect(read('a,b,c\n1,2,3\n', {}, { maxColumns: 2 })).rejects.toThrow(/more than 2 columns/);
  const table = await read('a,b\n1,2\n1,long\n', {}, { maxLabelLength: 3 });
  expect(cellsOf(table, 'a')).toEqual(['1', '1']);
  expect(() => table.labels('b')).toThrow(/"b".*row 2 .* 4 characters/);
});

test('quoted cells survive wherever the pieces of the file break', async () => {
  const cell = fc
    .string({ unit: fc.constantFrom('a', 'é', '😀', ',', '"', '\n', ';', ' '), maxLength: 9 })
    .map((text) => `x${text}x`);
  const property = fc.asyncProperty(fc.array(cell, { minLength: 5, maxLength: 20 }), async (cells) => {
    const many = Array(1500).fill(cells).flat();
    const table = await read(
      `n,text\r\n${many.map((text, row) => `${row},"${text.replaceAll('"', '""')}"\r\n`).join('')}`,
    );
    expect(cellsOf(table, 'text').join('|')).toBe(many.join('|'));
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('lines are read alike on the fast path and off it', async () => {
  const cell = fc.constantFrom(
    'a',
    '7',
    'é',
    '',
    ' ',
    'NA',
    '"a"',
    '""',
    '"a,b"',
    '"a""b"',
    'a"b',
    ' "a"',
    '"a\nb"',
    '"',
  );
  const line = fc.oneof(
    { weight: 9, arbitrary: fc.tuple(cell, cell, cell) },
    { weight: 1, arbitrary: fc.array(cell, { maxLength: 4 }) },
  );
  const outcome = (text) =>
    read(text, { delimiter: ',' }).then(
      (table) => [table.profile, table.columnNames.map((name) => cellsOf(table, name))],
      ({ message }) => message,
    );
  // The lines follow a full piece of the file, and are not its end. A padded cell sends their piece to the parser.
  const start = `f,g,h\n${`${'x'.repeat(900)},1,2\n`.repeat(120)}`;
  const end = 'z,1,2\n'.repeat(800);
  const property = fc.asyncProperty(fc.array(line, { maxLength: 5 }), async (lines) => {
    const rest = lines.map((cells) => `${cells.join(',')}\n`).join('') + end;
    expect(await outcome(`${start}"q",1,2\n${rest}`)).toEqual(await outcome(`${start}"q" ,1,2\n${rest}`));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any bytes are a table or a TableError', async () => {
  const piece = fc.constantFrom(
    'a',
    '1',
    ',',
    ';',
    '"',
    '\n',
    '\r',
    '{',
    '}',
    '[',
    ']',
    ':',
    ' ',
    '{"a":',
    '[{"a":1}',
    'null',
    '\\',
    '\\ud800',
    '\ufeff',
    'sep=',
  );
  const content = fc.oneof(
    fc.uint8Array({ maxLength: 40 }),
    fc.array(piece, { maxLength: 16 }).map((pieces) => pieces.join('')),
  );
  const property = fc.asyncProperty(content, async (bytes) => {
    const outcome = await read(bytes).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(TableError);
    else for (const name of outcome.columnNames) expect(cellsOf(outcome, name)).toHaveLength(outcome.rows);
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});
