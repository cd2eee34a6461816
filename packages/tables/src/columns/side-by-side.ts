// Reads the columns of a large table side by side, before a model is built on one thread. It loads no reader.
import { inTurns } from '@crosshatch/threads/turns';
import { isRead, type ColumnOrder, type StoredColumn, type StoredTable } from './stored-table.js';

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
  await inTurns([...roles], atOnce, async ([name, role]) => {
    const index = columns.findIndex((column) => column.name === name);
    const column = columns[index] as StoredColumn;
    if (!isRead(column)) columns[index] = await read({ rows: table.rows, column, role });
  });
  return { ...table, columns };
}

/** A job that has not started by then has waited in the queue, and is in no hurry. */
const HANDOVER_MILLISECONDS = 5000;

/**
 * Where the API and the worker share a process, a fit starts from the columns that its check has just read. `fit` is
 * whatever settles their rows and roles.
 */
export class ColumnHandover {
  private left: { key: string; columns: StoredColumn[] } | null = null;
  private readonly expiry = setTimeout(() => (this.left = null), HANDOVER_MILLISECONDS).unref();

  /** Only the latest are kept. */
  leave(fit: object, { columns }: StoredTable): void {
    const read = columns.filter(isRead);
    if (read.length === 0) return;
    this.left = { key: JSON.stringify(fit), columns: read };
    this.expiry.refresh();
  }

  take(fit: object): StoredColumn[] {
    if (this.left?.key !== JSON.stringify(fit)) return [];
    const { columns } = this.left;
    this.left = null;
    return columns;
  }
}
