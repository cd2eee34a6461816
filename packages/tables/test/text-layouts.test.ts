import { describe, expect, test } from 'vitest';
import { cellsOf, columnsOf, read, warningsOf } from './support.js';

const ROWS = [
  ['1', 'i1', '2.5'],
  ['2', 'i2', '4'],
  ['1', 'i2', '1'],
  ['3', 'i1', '3.5'],
];
const NAMES = ['user', 'item', 'y'];
const EXPECTED = Object.fromEntries(NAMES.map((name, index) => [name, ROWS.map((row) => row[index])]));
const lines = (rows, by = ',') => rows.map((cells) => `${cells.join(by)}\n`).join('');
const [BODY, CLEAN] = [lines(ROWS), lines([NAMES, ...ROWS])];
const numbered = (spell) => ROWS.map((row, index) => [spell(index + 1), ...row]);
const quote = (text) => `"${text}"`;
const boxed = (rows) => rows.map((cells) => `| ${cells.join(' | ')} |\n`).join('');

describe('the same table is read from', () => {
  test.each([
    ['::', lines([NAMES, ...ROWS], '::'), []],
    ["Hive's delimiter", lines([NAMES, ...ROWS], '\x01'), []],
    [
      'aligned columns',
      lines(
        [NAMES, ...ROWS].map((row) => row.map((cell) => cell.padStart(6))),
        ' ',
      ),
      [],
    ],
    ["R's write.table", lines([NAMES.map(quote), ...numbered(quote)], ' '), ['row_names']],
    ['the same with commas', lines([NAMES.map(quote), ...numbered(quote)]), ['row_names']],
    ['the same with tabs and no quotes', lines([NAMES, ...numbered(String)], '\t'), ['row_names']],
    [
      "pandas' print",
      `${lines([['', ...NAMES], ...numbered(String)], '  ')}\n[4 rows x 3 columns]\n`,
      ['row_names', 'footer_skipped'],
    ],
    ["NumPy's header", `# ${CLEAN}`, []],
    ["NumPy's header with spaces", `# ${lines([NAMES, ...ROWS], ' ')}`, []],
    ['comments above', `${'# made by a, b, and c\n'.repeat(150)}${CLEAN}`, ['title_skipped']],
    ['settings above', `Report,Ratings\nExported,2026-01-05\n\n${CLEAN}`, ['title_skipped']],
    ['a comment within', CLEAN.replace('2,i2', '# second day\n2,i2'), ['comments_skipped']],
    ['a comment below', `${CLEAN}# exported 2026-01-05\n`, ['footer_skipped']],
    ['a source below', `${CLEAN},,\nSource: our survey,,\n`, ['footer_skipped']],
    ['psql', `${lines([NAMES], ' | ')}------+------+---\n${lines(ROWS, ' | ')}(4 rows)\n`, ['footer_skipped']],
    ['MySQL', `+---+---+---+\n${boxed([NAMES])}+---+---+---+\n${boxed(ROWS)}+---+---+---+\n`, []],
    ['Markdown', boxed([NAMES, ['---', ':---', '---:'], ...ROWS]), []],
    ['sqlcmd', `user,item,y\n----,----,-\n${BODY}\n(4 rows affected)\n`, ['footer_skipped']],
    ['totals', `${CLEAN}Total,,11\n`, ['totals_skipped']],
    ['totals in German, and a note', `${CLEAN}Summe,Summe,99\n\nStand: Januar\n`, ['totals_skipped', 'footer_skipped']],
    ['a bare sum and a mean', `${CLEAN},,11\nMean,,2.75\n`, ['totals_skipped']],
    [
      'joined files',
      lines([NAMES, ...ROWS.slice(0, 2), ['\ufeffuser', 'item', 'y'], ...ROWS.slice(2)]),
      ['header_repeated'],
    ],
    ['floats for ids', CLEAN.replace('1,i1', '1.0,i1'), ['labels_merged']],
    ["a spreadsheet's text guard", CLEAN.replace('2,i2', '="2",i2'), []],
  ])('%s', async (_, content, warnings) => {
    const table = await read(content);
    expect([columnsOf(table), warningsOf(table)]).toEqual([EXPECTED, warnings]);
  });
});

describe('a header', () => {
  test.each([BODY, lines(ROWS, '::'), lines(ROWS, ' '), '1;2,5;3,5\n2;1,5;4,5\n', 'a,x\nb,y\na,y\nb,x\n', '7,8,3\n'])(
    'is not taken from %j',
    async (content) => {
      const table = await read(content);
      expect([table.rows, table.columnNames[1]]).toEqual([content.split('\n').length - 1, 'column2']);
      expect(warningsOf(table)).toContain('no_header');
    },
  );

  test.each([
    'land,2019,2020\nFR,1,2\nDE,3,4\n',
    'user,1,2\nann,1,2\nbob,2,1\n',
    '0,1,2\n5,6,7\n',
    'user,item\nann,tea\nbob,tea\n',
    '#,user,item\n1,ann,tea\n2,bob,tea\n',
    '# of visits,city\n1,Rome\n2,Oslo\n',
  ])('is taken from %j', async (content) =>
    expect((await read(content)).columnNames).toEqual(content.split('\n')[0].split(',')),
  );

  test('may be given', async () => {
    for (const content of [BODY, CLEAN, `a,b,c\n${BODY}`, `# comment\n${BODY}`])
      expect(columnsOf(await read(content, { columns: NAMES }))).toEqual(EXPECTED);
    await expect(read(BODY, { columns: ['a', 'b'] })).rejects.toThrow(/gives 2 names, but line 1 has 3/);
    await expect(read(BODY, { columns: ['a', 'b', 'a'] })).rejects.toThrow(/twice in the "columns" option/);
  });
});

test('what only looks like a total, a comment or a row name stays data, or is refused', async () => {
  const named = await read('firm,y\nShell,1\nBP,2\nEni,4\nTotal,3\n');
  expect([named.rows, warningsOf(named)]).toEqual([4, ['possible_totals']]);
  expect((await read('arm,y\nall,2\nb,3\nc,4\nd,5\nall,3.5\n')).rows).toBe(5);
  expect(cellsOf(await read('tag,y\n#a,1\n#b,2\n'), 'tag')).toEqual(['#a', '#b']);
  expect(cellsOf(await read('#a,1.5\n#b,2\nc,3\n#a,2\n'), 'column1')).toEqual(['#a', '#b', 'c', '#a']);
  await expect(read('id,y\n1,2,5\n2,3,5\n3,1,5\n')).rejects.toThrow(/Line 2 has 3 cells/);
  await expect(read(`${CLEAN}Ann Lee,i`)).rejects.toThrow(/Line 6 has 2 cells/);
});

test('the same holds far into a large file', async () => {
  const half = BODY.repeat(10_000);
  const table = await read(
    `${CLEAN}${half}user,item,y\n${half}# noon,,\n${half}Total,,${11 * 30_001}\n(end of the file)\n`,
  );
  expect(table.rows).toBe(120_004);
  expect(warningsOf(table)).toEqual(['comments_skipped', 'header_repeated', 'totals_skipped', 'footer_skipped']);
});

test.each(['user | item | y', ' user,item,y'])(
  'the padded header %j is passed over far into a file',
  async (header) => {
    const half = BODY.replaceAll(',', header.includes('|') ? ' | ' : ',').repeat(10_000);
    const table = await read(`${header}\n${half}${header}\n${half}`);
    expect([table.rows, warningsOf(table)]).toEqual([80_000, ['header_repeated']]);
  },
);

describe.each([
  ['# user', '# user'],
  ['# user', '\ufeff# user'],
  ['user', '# user'],
  ['="user"', '="user"'],
  ['user', '="user"'],
  ['="user"', 'user'],
  [' "user"', ' "user"'],
  ['user\u00a0', '\u3000user\u00a0'],
  ['e\u0301le\u0300ve', 'e\u0301le\u0300ve'],
  ['\u00e9l\u00e8ve', 'e\u0301le\u0300ve'],
  ['e\u0301le\u0300ve', '\u00e9l\u00e8ve'],
  // Windows writes Vietnamese half composed.
  ['vi\u00ea\u0323c', 'vi\u00ea\u0323c'],
])('a header that starts with %j, and comes again with %j,', (first, again) => {
  test.each([1, 6000])('is passed over after %i times four rows', async (times) => {
    const half = BODY.repeat(times);
    const table = await read(`${first},item,y\n${half}${again},item,y\n${half}`);
    expect([table.rows, warningsOf(table)]).toEqual([8 * times, ['header_repeated']]);
  });
});

test("NumPy's header with spaces is known when it comes again", async () => {
  const table = await read(`# ${lines([NAMES, ...ROWS], ' ')}`.repeat(2));
  expect([table.rows, warningsOf(table)]).toEqual([8, ['header_repeated']]);
});

test('a row that only starts as the header does is kept', async () => {
  const half = BODY.repeat(6000);
  const table = await read(`user,item,y\n${half}="user",item,1\n#user,item,y\n${half}`);
  expect(cellsOf(table, 'user').slice(24_000, 24_002)).toEqual(['user', '#user']);
});

test.each([
  ["Spark's backslashes", 'g,t\na,"say \\"hi\\", twice"\nb,x\n', 'say "hi", twice'],
  ["R's backslashes", '"g" "t"\n"1" "a" "say \\"hi\\", twice"\n"2" "b" "x"\n', 'say "hi", twice'],
  ['no quoting at all', 'g\tt\na\t"Heroes" (1977)\nb\tx\n', '"Heroes" (1977)'],
  ['two stray quotes', 'g\tt\na\t"so\nb\tx\nc\t12"\n', '"so'],
  ["R's unquoted times", '"g" "t"\n"1" "a" 2025-03-31 14:00:00\n"2" "b" NA\n', '2025-03-31 14:00:00'],
  ['a date beside a time', 'g d t\na 2025-03-31 14:00\nb 2025-04-01 15:00\n', '14:00'],
  ['a NUL', `g,t\na,x\0y\n${'b,x\n'.repeat(9)}`, 'x\0y'],
])('text survives %s', async (_, content, text) => expect(cellsOf(await read(content), 't')[0]).toBe(text));

test('bytes of another encoding spoil only their column', async () => {
  const table = await read(Buffer.concat([Buffer.from('g,note\nZoë,caf'), Buffer.from([0xc3, 0x0a])]));
  expect([cellsOf(table, 'g'), warningsOf(table)]).toEqual([['Zoë'], ['mixed_encoding']]);
  expect(() => table.labels('note')).toThrow(/row 1 .* not UTF-8.*"encoding" option/);
});
