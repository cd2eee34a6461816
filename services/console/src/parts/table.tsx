import type { Page } from '@crosshatch/client';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useLoad } from '../api.js';
import { Loaded } from './states.js';

export type Column<Item> = readonly [title: string, cell: (item: Item) => ComponentChildren];

interface TableProps<Item> {
  label: string;
  columns: readonly Column<Item>[];
}

export function Table<Item>({ label, columns, items }: TableProps<Item> & { items: readonly Item[] }): JSX.Element {
  return (
    <div class="scroll" role="region" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(([title]) => (
              <th scope="col">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.map((item) => (
            <tr>
              {columns.map(([, cell]) => (
                <td>{cell(item)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface PagedProps<Item> extends TableProps<Item> {
  list: (cursor: string | undefined, signal: AbortSignal) => Promise<Page<Item>>;
  empty: ComponentChildren;
  /** The page is loaded again when this changes. */
  revision?: unknown;
}

export function PagedTable<Item>({ list, empty, revision, ...table }: PagedProps<Item>): JSX.Element {
  const [cursors, setCursors] = useState<string[]>([]);
  const page = useLoad((signal) => list(cursors.at(-1), signal), [cursors, revision]);
  return (
    <Loaded from={page}>
      {({ items, nextCursor }) => (
        <>
          {items.length ? <Table {...table} items={items} /> : <p class="muted">{empty}</p>}
          {(nextCursor !== null || cursors.length > 0) && (
            <div class="row">
              <button disabled={cursors.length === 0} onClick={() => setCursors(cursors.slice(0, -1))}>
                Previous
              </button>
              <button
                disabled={nextCursor === null}
                onClick={() => nextCursor !== null && setCursors([...cursors, nextCursor])}
              >
                Next
              </button>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
