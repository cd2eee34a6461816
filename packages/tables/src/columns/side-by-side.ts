// Reads the columns of a large table side by side, before a model is built on one thread. It loads no reader.
import type { ColumnOrder, StoredColumn, StoredTable } from './segmented-table.js';

/** Below this, passing the labels between threads costs more than it saves. */
const LEAST_ROWS = 500_000;

export function isWorthSharing({ rows }: StoredTable): boolean {
  return rows >= LEAST_ROWS;
}

/** A column can afterwards be read only in its role. `read` runs `readColumn` on a thread, for up to `atOnce` at a time. */
export async function withColumnsRead<Table extends StoredTable>(
  table: Table,
  roles: ReadonlyMap<string, ColumnOrder['role']>,
  read: (order: ColumnOrder) => Promise<StoredColumn>,
  atOnce = roles.size,
): Promise<Table> {
  if (!isWorthSharing(table)) return table;
  const columns = [...table.columns];
  const waiting = roles.entries();
  const readers = Array.from({ length: atOnce }, async () => {
    for (const [name, role] of waiting) {
      const index = columns.findIndex((column) => column.name === name);
      columns[index] = await read({ rows: table.rows, column: columns[index] as StoredColumn, role });
    }
  });
  await Promise.all(readers);
  return { ...table, columns };
}
