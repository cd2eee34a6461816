// Views of a table: some of its rows, and its rows with a column set to one value or left out.
import type { LabelColumn } from '../../columns/column.js';
import { valuesAt } from '../../columns/exclusions.js';
import type { Table } from '../../model/table.js';
import { matchColumn } from '../../spelling/names.js';
import type { PartialTable } from '../fill.js';
import { tableFromRows, type Row } from '../rows-table.js';

function once<Value>(read: (name: string) => Value): (name: string) => Value {
  const known = new Map<string, Value>();
  return (name) => {
    if (!known.has(name)) known.set(name, read(name));
    return known.get(name) as Value;
  };
}

/** Only the labels that these rows have are kept. */
function labelsAt({ codes, labels }: LabelColumn, rows: Int32Array): LabelColumn {
  const recoded = new Int32Array(labels.length).fill(-1);
  const kept: string[] = [];
  const selected = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]];
    if (code >= 0 && recoded[code] < 0) recoded[code] = kept.push(labels[code]) - 1;
    selected[i] = code < 0 ? -1 : recoded[code];
  }
  return { codes: selected, labels: kept };
}

/** The ascending `rows`, or all. A column is found under any spelling, and read once. */
export function selectRows(table: Table, rows: Int32Array | null): Table {
  const own = (name: string): string => matchColumn(name, table.columnNames) ?? name;
  return {
    rows: rows?.length ?? table.rows,
    columnNames: table.columnNames,
    holdsNumbers: once((name) => table.holdsNumbers(own(name))),
    numbers: once((name) => (rows ? valuesAt(table.numbers(own(name)), rows) : table.numbers(own(name)))),
    labels: once((name) => (rows ? labelsAt(table.labels(own(name)), rows) : table.labels(own(name)))),
  };
}

/** `setting` is put into every row. The columns in `leftOut` are missing, so that a level may supply them. */
export function withSetting(table: Table, setting: Row, leftOut: readonly string[]): PartialTable {
  const { rows, columnNames } = table;
  const cells = tableFromRows([setting]);
  const isReplaced = (name: string): boolean => Object.hasOwn(setting, name) || leftOut.includes(name);
  return {
    rows,
    columnNames,
    holdsNumbers: (name) => (isReplaced(name) ? cells : table).holdsNumbers(name),
    numbers: (name) => (isReplaced(name) ? new Float64Array(rows).fill(cells.numbers(name)[0]) : table.numbers(name)),
    labels(name) {
      if (!isReplaced(name)) return table.labels(name);
      const { codes, labels } = cells.labels(name);
      return { codes: new Int32Array(rows).fill(codes[0]), labels };
    },
    leavesOut: leftOut.length ? (name) => leftOut.includes(name) : undefined,
  };
}
