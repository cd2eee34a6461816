// Reads one worksheet of an Excel workbook, a row at a time.
import type { StartTable, TableWriter } from '../../columns/table-writer.js';
import { listed, quoted, TableError } from '../../errors.js';
import { Archive } from '../../files/archive.js';
import type { ReadOptions } from '../../options.js';
import { Grid } from '../grid/grid.js';
import { setCell, SheetReader, type Merge, type Row } from './sheet.js';
import { openWorkbook, type Sheet, type Workbook } from './workbook.js';

async function hasData(workbook: Workbook, { part }: Sheet): Promise<boolean> {
  let isFound = false;
  const look = ({ cells }: Row): void => void (isFound ||= cells.length > 0);
  await workbook.read(part, new SheetReader(workbook, String, look, () => isFound));
  return isFound;
}

async function chooseSheet(workbook: Workbook, wanted: string | undefined): Promise<Sheet | undefined> {
  const named = workbook.sheets.find(({ name }) => name === wanted);
  if (named) return named;
  const filled: Sheet[] = [];
  for (const sheet of workbook.sheets) if (await hasData(workbook, sheet)) filled.push(sheet);
  const names = listed(filled.map(({ name }) => quoted(name)));
  if (wanted !== undefined)
    throw new TableError('unknown_sheet', `The workbook has no sheet ${quoted(wanted)}. It has ${names}.`);
  const visible = filled.filter(({ isHidden }) => !isHidden);
  const [chosen, rival] = visible.length > 0 ? visible : filled;
  if (!rival) return chosen;
  throw new TableError(
    'ambiguous_sheet',
    `The workbook has data in the sheets ${names}. Choose one with the "sheet" option.`,
  );
}

/** Gives each row the values of the merged cells that it is part of, as in the index that pandas writes. */
function mergeFiller(merges: readonly Merge[]): (row: Row) => void {
  const waiting = merges.toSorted((left, right) => right.top - left.top);
  const current = new Map<number, { bottom: number; text: string }>();
  return (row) => {
    for (let merge; (merge = waiting.at(-1)) && merge.top <= row.number; waiting.pop())
      current.set(merge.column, {
        bottom: merge.bottom,
        text: merge.top === row.number ? (row.cells[merge.column] ?? '') : '',
      });
    for (const [column, { bottom, text }] of current) {
      if (bottom < row.number) current.delete(column);
      else if (text !== '' && row.cells.length > 0) setCell(row, column, text);
    }
  };
}

export function readXlsx(
  path: string,
  start: StartTable,
  options: ReadOptions,
  maxBytes: number,
): Promise<TableWriter> {
  return Archive.with(path, async (archive) => {
    const workbook = await openWorkbook(archive, maxBytes);
    const sheet = await chooseSheet(workbook, options.sheet);

    async function readWith(merges: readonly Merge[]): Promise<{ table: TableWriter; merges: Merge[] }> {
      const table = start({ hasNull: false, point: 'certain' });
      const grid = new Grid(table, options, { isSheet: true, minRowsForRowNames: Infinity });
      const fillMerged = mergeFiller(merges);
      let previous = options.skip ?? 0;
      function addRow(row: Row): void {
        fillMerged(row);
        if (row.number <= (options.skip ?? 0)) return;
        grid.addBlanks(Math.max(0, row.number - previous - 1));
        grid.add(row.cells, (previous = row.number), row.faults);
      }
      const reader = new SheetReader(workbook, (text) => table.numbers.spell(text), addRow);
      if (sheet) await workbook.read(sheet.part, reader);
      grid.finish();
      return { table, merges: reader.merges };
    }

    const { table, merges } = await readWith([]);
    return merges.length > 0 ? (await readWith(merges)).table : table;
  });
}
