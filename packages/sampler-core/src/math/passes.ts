// Turns a plain loop over whole columns into a pass that a team can share. The rows are cut by their number alone, and
// the parts' sums are added in order, so any number of threads gives the same result.
import { LEAST_SHARED_ROWS, newDoubles, newLike, type Numbers } from './shared.js';
import { definePass, hasTeam } from './team.js';

const LEAST_PART_ROWS = 2 ** 16;
const MOST_PARTS = 256;
/** A part that keeps a table of its own has this many rows for each entry, so that joining the tables costs little. */
const ROWS_PER_ENTRY = 8;
const LEAST_TABLE_IN_PLACE = 1024;

export type Rows = Numbers | Uint16Array | Float32Array;

/** An even number, or 1 for few rows or for a table nearly as long. */
function partsFor(rows: number, tableLength = 0): number {
  if (rows < Math.max(LEAST_SHARED_ROWS, 2 * tableLength)) return 1;
  const most = Math.min(MOST_PARTS, rows / Math.max(LEAST_PART_ROWS, ROWS_PER_ENTRY * tableLength));
  return 2 * Math.max(1, Math.floor(most / 2));
}

/** For a result that does not depend on the cut. */
export function teamPartsFor(rows: number, tableLength = 0): number {
  return hasTeam() ? partsFor(rows, tableLength) : 1;
}

/** The first row of a part. */
export function cutAt(rows: number, part: number, parts: number): number {
  return Math.floor((rows * part) / parts);
}

export function rowsOfPart(rows: number, part: number, parts: number): [first: number, end: number] {
  return [cutAt(rows, part, parts), cutAt(rows, part + 1, parts)];
}

/** The first `columns` arguments are null or by row, and the very first has just the rows. */
function argumentsOfPart<Args extends [Rows, ...unknown[]]>(
  args: Args,
  columns: number,
  part: number,
  parts: number,
): Args {
  const [first, end] = rowsOfPart(args[0].length, part, parts);
  return args.map((own, index) => (own && index < columns ? (own as Rows).subarray(first, end) : own)) as Args;
}

/** The first `columns` arguments of `loop` are by row. Whatever it returns for each part is added up. */
export function rowPass<Args extends [Rows, ...unknown[]], Total extends number | void>(
  name: string,
  columns: number,
  loop: (...args: Args) => Total,
): (...args: Args) => Total {
  const run = definePass<{ args: Args; totals: Float64Array }>(name, ({ args, totals }, part, parts) => {
    totals[part] = Number(loop(...argumentsOfPart(args, columns, part, parts)));
  });
  return (...args) => {
    const parts = partsFor(args[0].length);
    if (parts === 1) return loop(...args);
    const totals = newDoubles(parts);
    run({ args, totals }, parts);
    return totals.reduce((total, own) => total + own) as Total;
  };
}

/** The same where each part has a table of its own. `tables` has them one after another. */
export function tablePass<Table extends Numbers, Args extends [Rows, ...unknown[]]>(
  name: string,
  columns: number,
  loop: (table: Table, ...args: Args) => void,
): (tables: Table, parts: number, ...args: Args) => void {
  const run = definePass<{ tables: Table; args: Args }>(name, ({ tables, args }, part, parts) => {
    const table = tables.subarray(...rowsOfPart(tables.length, part, parts));
    // Small tables that lie side by side would share a line of the processor's cache.
    const own = table.length < LEAST_TABLE_IN_PLACE ? table.slice() : table;
    loop(own as Table, ...argumentsOfPart(args, columns, part, parts));
    if (own !== table) table.set(own);
  });
  return (tables, parts, ...args) => (parts === 1 ? loop(tables, ...args) : run({ tables, args }, parts));
}

export function addTables<Table extends Numbers>(tables: Table, total: Table): Table {
  const { length } = total;
  for (let start = 0; start < tables.length; start += length)
    for (let entry = 0; entry < length; entry++) total[entry] += tables[start + entry];
  return total;
}

/** The same for a loop that adds to its table. */
export function tallyPass<Table extends Numbers, Args extends [Rows, ...unknown[]]>(
  name: string,
  columns: number,
  loop: (table: Table, ...args: Args) => void,
): (table: Table, ...args: Args) => Table {
  const run = tablePass(name, columns, loop);
  return (table, ...args) => {
    const parts = partsFor(args[0].length, table.length);
    const tables = parts === 1 ? table : newLike(table, parts * table.length);
    run(tables, parts, ...args);
    return parts === 1 ? table : addTables(tables, table);
  };
}
