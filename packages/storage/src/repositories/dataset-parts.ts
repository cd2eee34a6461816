// The stored columns of one upload, and how parts join into a table.
import { invalid, type Dataset } from '@crosshatch/contract';
import { segmentName } from './segment-name.js';

/** How a column's cells are to be read, which only the table reader knows the meaning of. */
interface Reading {
  decimal: '.' | ',' | null;
  joinsSpellings?: true;
  fault?: { code: string; message: string };
}

/** Its id is also that of its dataset and of its group of blobs. */
export interface Part {
  id: string;
  parent: string | null;
  rows: number;
  /** A name comes more than once where runs of its rows write their numbers differently. */
  columns: (Reading & { name: string; index: number; segments: number })[];
}

export interface HeldPart extends Part {
  /** The part's own dataset, the parts that extend it, named models and unfinished jobs. */
  holders: string[];
}

export interface LoadedTable {
  rows: number;
  columnNames: string[];
  columns: { name: string; segments: (Reading & { bytes: Uint8Array })[] }[];
}

export type ColumnChoice = (columnNames: string[]) => string[];

/** The blobs that hold a part's share of a column. */
export function segmentsOf(part: Part, columnName: string): (Reading & { name: string })[] {
  return part.columns
    .filter(({ name }) => name === columnName)
    .flatMap(({ index, segments, ...reading }) =>
      Array.from({ length: segments }, (_, segment) => ({ ...reading, name: segmentName(index, segment) })),
    );
}

/** What the API shows of a column. */
export function describeColumn(
  column: Omit<Dataset['columns'][number], 'decimal'> & Partial<Reading>,
): Dataset['columns'][number] {
  const { name, type, distinct, missing, fault } = column;
  const decimal = type === 'number' && column.decimal === ',' ? 'comma' : undefined;
  return { name, type, distinct, missing, decimal, unreadable: fault?.message };
}

/** Describes `parent` followed by `added`, without counting distinct values. Throws unless they have the same columns. */
export function appended(parent: Dataset, added: Dataset): Dataset {
  const lacking = (from: Dataset, other: Dataset): string[] =>
    from.columns
      .filter(({ name }) => !other.columns.some((column) => column.name === name))
      .map(({ name }) => `"${name}"`);
  const [absent, extra] = [lacking(parent, added), lacking(added, parent)];
  const faults = [
    ...(absent.length ? [`lack ${absent.join(', ')}`] : []),
    ...(extra.length ? [`also have ${extra.join(', ')}`] : []),
  ];
  const hint = extra.includes('"column2"') ? ' If the file has no header, give the "columns" option.' : '';
  if (faults.length)
    throw invalid(
      'columns_differ',
      `The new rows must have the same columns as the earlier ones, but they ${faults.join(' and ')}.${hint}`,
    );

  const columns = parent.columns.map((before) => {
    const halves = [before, ...added.columns.filter(({ name }) => name === before.name)];
    const filled = halves.filter(({ distinct }) => distinct !== 0);
    const type =
      filled.length > 0 && filled.every((half) => half.type === 'number') ? ('number' as const) : ('text' as const);
    return {
      name: before.name,
      type,
      distinct: filled.length ? null : 0,
      missing: halves.reduce((total, { missing }) => total + missing, 0),
      decimal: halves.find(({ decimal }) => decimal)?.decimal,
      unreadable: halves.find(({ unreadable }) => unreadable)?.unreadable,
    };
  });
  return { ...added, extends: parent.id, rows: parent.rows + added.rows, columns };
}

/** Also serves for a part that is not yet stored. */
export async function loadParts(
  parts: readonly Part[],
  choose: ColumnChoice,
  read: (part: Part, blobName: string, column: string) => Promise<Uint8Array>,
): Promise<LoadedTable> {
  const columnNames = [...new Set(parts[0]?.columns.map(({ name }) => name))];
  const columns = choose(columnNames).map(async (name) => {
    const segments: LoadedTable['columns'][number]['segments'] = [];
    for (const part of parts) {
      for (const { name: blob, ...reading } of segmentsOf(part, name))
        segments.push({ bytes: await read(part, blob, name), ...reading });
    }
    return { name, segments };
  });
  return {
    rows: parts.reduce((total, { rows }) => total + rows, 0),
    columnNames,
    columns: await Promise.all(columns),
  };
}
