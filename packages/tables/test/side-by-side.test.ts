import { expect, onTestFinished, test, vi } from 'vitest';
import { ColumnHandover, withColumnsRead } from '../dist/columns/side-by-side.js';
import { readColumn, segmentOf } from '../dist/index.js';

const ROWS = 500_000;
const FIT = { dataset: 'ds_1', model: { formula: 'y ~ x + (1 | user)' } };
const ROLES = new Map([
  ['user', 'groups'],
  ['y', 'numbers'],
]);
const segments = [segmentOf(Array.from({ length: ROWS }, (_, row) => String(row % 3)))];
const columnNames = ['user', 'y', 'x'];
const checked = await withColumnsRead(
  { rows: ROWS, columnNames, columns: columnNames.map((name) => ({ name, segments })) },
  ROLES,
  async (order) => readColumn(order),
);

test('the columns that a check has read go to the same fit, once, and are not read again', async () => {
  const handover = new ColumnHandover();
  handover.leave(FIT, checked);
  expect(handover.take({ ...FIT, dataset: 'ds_2' })).toEqual([]);
  expect(handover.take({ ...FIT, model: { formula: 'user ~ (1 | y)' } })).toEqual([]);
  const columns = handover.take(structuredClone(FIT));
  expect(columns.map(({ name }) => name)).toEqual(['user', 'y']);
  expect(handover.take(FIT)).toEqual([]);
  const read = vi.fn();
  await withColumnsRead({ ...checked, columns }, ROLES, read);
  expect(read).not.toHaveBeenCalled();
});

test('they are shared, so that no thread can take them away', () => {
  const [{ groups }, { numbers }] = checked.columns;
  for (const { buffer } of [groups.codes, groups.counts, numbers]) expect(buffer).toBeInstanceOf(SharedArrayBuffer);
});

test('they are let go if no fit comes for them', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const handover = new ColumnHandover();
  for (const [wait, kept] of [
    [4000, 2],
    [6000, 0],
    [4000, 2],
  ]) {
    handover.leave(FIT, checked);
    vi.advanceTimersByTime(wait);
    expect(handover.take(FIT)).toHaveLength(kept);
  }
});
