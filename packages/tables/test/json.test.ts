import { expect, test } from 'vitest';
import { cellsOf, columnsOf, read, warningsOf } from './support.js';

const EXPECTED = { g: ['NaN', 'b'], y: ['1.5', null] };
const ROWS = '[{"g": "NaN", "y": 1.5}, {"g": "b", "y": NaN}]';
const ARRAYS = '[["NaN", 1.5], ["b", null]]';

test.each([
  ROWS,
  '{"g": {"0": "NaN", "5": "b"}, "y": {"0": 1.5, "5": null}}',
  '{"0": {"g": "NaN", "y": 1.5}, "5": {"g": "b", "y": null}}',
  `{"data": ${ARRAYS}, "index": [0, 1], "columns": ["g", "y"]}`,
  `{"schema": {"fields": [{"name": "g"}, {"name": "y"}], "primaryKey": []}, "data": ${ROWS}}`,
  `{"columns": [{"name": "g", "type": "text"}, {"name": "y"}], "rows": ${ARRAYS}}`,
  `{"count": 2, "links": [{"rel": "next"}], "data": ${ROWS}, "errors": [], "notes": ["a"]}`,
  `{"meta": {"tags": ["a"]}, "response": {"ratings": ${ROWS}}}`,
  '{"ok": true, "result": {"g": ["NaN", "b"], "y": [1.5, NaN]}}',
  '[["g", "y"], ["NaN", 1.5], ["b", null]]',
  '[{"g": "NaN", "y": 1.5}]\n[{"g": "b"}]\n',
])('%s is the same table', async (content) => {
  const table = await read(content);
  expect([columnsOf(table), warningsOf(table)]).toEqual([EXPECTED, []]);
});

test('rows without names are numbered, or take the given ones', async () => {
  for (const content of [ARRAYS, '["NaN", 1.5]\n["b", null]\n'])
    expect(columnsOf(await read(content, { columns: ['g', 'y'] }))).toEqual(EXPECTED);
  const table = await read(ARRAYS);
  expect([table.columnNames, table.rows, warningsOf(table)]).toEqual([['column1', 'column2'], 2, ['no_header']]);
});

test('an index of labels is kept, in either orientation', async () => {
  for (const content of [
    '{"g": {"ann": "a", "bob": "b"}, "y": {"ann": 1, "bob": 2}}',
    '{"ann": {"g": "a", "y": 1}, "bob": {"g": "b", "y": 2}}',
  ])
    expect(columnsOf(await read(content))).toEqual({ column1: ['ann', 'bob'], g: ['a', 'b'], y: ['1', '2'] });
});

test('large documents are told apart too, wherever their pieces break', async () => {
  const rows = Array.from({ length: 12_000 }, (_, row) => ({ g: `N"${row}`, y: row % 3 ? '@NaN' : '@-Infinity' }));
  const keyed = (cell) => ({ ...rows.map(cell) });
  for (const document of [
    { before: rows.map(({ g }) => g), meta: { count: 1 }, data: rows },
    { g: keyed(({ g }) => g), y: keyed(({ y }) => y) },
    keyed((row) => row),
    { data: rows.map(Object.values), columns: ['g', 'y'] },
  ]) {
    const table = await read(JSON.stringify(document).replace(/"@([^"]*)"/g, '$1'));
    expect(cellsOf(table, 'g').join()).toBe(rows.map(({ g }) => g).join());
    expect(table.profile.columns[1]).toMatchObject({ name: 'y', missing: 8000, distinct: 1 });
  }
});

test('a nested column is refused only when it is read', async () => {
  const deep = `${'['.repeat(50_000)}${']'.repeat(50_000)}`;
  for (const content of [`{"y": 1, "t": "a"}\n{"y": 2, "t": ${deep}}`, '{"y": [1, 2], "t": [null, {"a": [1]}]}']) {
    const table = await read(content);
    expect([[...table.numbers('y')], warningsOf(table)]).toEqual([[1, 2], ['nested_column']]);
    expect(() => table.labels('t')).toThrow(/"t".*row 2 .* a list or a record/);
  }
});

test('one of several tables must be chosen', async () => {
  const two = `{"train": ${ROWS}, "more": {"test": [{"g": "c"}]}}`;
  await expect(read(two)).rejects.toThrow(/"train", "more\/test".*"table" option/);
  expect(columnsOf(await read(two, { table: 'test' }))).toEqual({ g: ['c'] });
});

test.each([
  ['{"g": {"0": "a", "1": "b"}, "y": {"1": 1, "0": 2}}', /"y" does not have the first column's keys/],
  ['{"columns": ["g", "y"], "data": [["a", 1], ["b"]]}', /Row 2 has 1 cells/],
  [`{"data": ${ROWS}`, /JSON is not a table/],
])('%s is refused', (content, message) => expect(read(content)).rejects.toThrow(message));

test('a number is not taken for thousands because a text beside it has a decimal comma', async () => {
  const mixed = '{"y": [1.234, 2.567, "1,5"]}';
  const table = await read(mixed);
  expect(warningsOf(table)).toEqual(['ambiguous_number']);
  expect(() => table.numbers('y')).toThrow(/row 1 holds "1.234".*decimal=comma/);
  expect([...(await read(mixed, { decimal: ',' })).numbers('y')]).toEqual([1.234, 2.567, 1.5]);
  expect([...(await read('{"y": ["1.234", "1,5"], "x": [0.5, 1]}')).numbers('y')]).toEqual([1234, 1.5]);
});

test('a text that is taken for thousands because of the numbers beside it is warned of', async () => {
  const mixed = '{"price": ["1,799", "1,659"], "y": [2.5, 1]}';
  const [assumed, told] = [await read(mixed), await read(mixed, { decimal: ',' })];
  expect([[...assumed.numbers('price')], warningsOf(assumed)]).toEqual([[1799, 1659], ['thousands_assumed']]);
  expect([[...told.numbers('price')], [...told.numbers('y')], warningsOf(told)]).toEqual([
    [1.799, 1.659],
    [2.5, 1],
    [],
  ]);
});
