// Reads the grouping columns of a large table side by side, before a model is built on one thread. It loads no reader.
import type { GroupOrder, StoredColumn, StoredTable } from './segmented-table.js';

/** Below this, passing the labels between threads costs more than it saves. */
const LEAST_ROWS = 500_000;

export function isWorthSharing({ rows }: StoredTable): boolean {
  return rows >= LEAST_ROWS;
}

/** The columns of `names` can afterwards be read only as groups. `read` runs `readGroups` on a thread, for up to `atOnce` columns at a time. */
export async function withGroupsRead<Table extends StoredTable>(
  table: Table,
  names: readonly string[],
  read: (order: GroupOrder) => Promise<StoredColumn>,
  atOnce = names.length,
): Promise<Table> {
  const { rows } = table;
  if (!isWorthSharing(table)) return table;
  // A column's fault is left for the model, which names its faults in order.
  const isWanted = ({ name, segments }: StoredColumn): boolean =>
    names.includes(name) && !segments.some(({ fault }) => fault);
  const columns = [...table.columns];
  const waiting = table.columns.entries();
  const readers = Array.from({ length: atOnce }, async () => {
    for (const [index, column] of waiting) if (isWanted(column)) columns[index] = await read({ rows, column });
  });
  await Promise.all(readers);
  return { ...table, columns };
}
