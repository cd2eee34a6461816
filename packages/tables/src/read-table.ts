// Reads a file of any supported kind into column segments.
import { stat } from 'node:fs/promises';
import {
  TableWriter,
  type OwnMissing,
  type SegmentSink,
  type StartTable,
  type TableProfile,
} from './columns/table-writer.js';
import { readingAs, TableError, tooLarge } from './errors.js';
import { withUnpacked, type Unpacked } from './files/unpack.js';
import { readText } from './formats/text.js';
import type { ReadLimits, ReadOptions } from './options.js';

export type { TableProfile };

/** The readers of binary formats are loaded on first use, to keep the start fast. */
async function readFormat(
  { kind, path }: Unpacked,
  start: StartTable,
  options: ReadOptions,
  maxBytes: number,
): Promise<TableWriter> {
  if (kind === 'text') return readText(path, start, options);
  if (kind === 'xlsx') {
    const { readXlsx } = await import('./formats/xlsx/read.js');
    return readingAs('an Excel workbook', () => readXlsx(path, start, options, maxBytes));
  }
  const name = kind === 'parquet' ? 'Parquet' : 'Arrow';
  if (options.columns)
    throw new TableError('invalid_request', `${name} names its columns. Leave out the "columns" option.`);
  const { read } = await (kind === 'parquet'
    ? import('./formats/typed/parquet.js')
    : import('./formats/typed/arrow.js'));
  const table = start({ hasNull: true, point: 'certain' });
  await readingAs(name, () => read(path, table, maxBytes));
  return table;
}

/** `createSink` is called anew if the file has to be read again, and what the earlier sink got is then void. */
export async function readTable(
  path: string,
  options: ReadOptions,
  limits: ReadLimits,
  createSink: () => SegmentSink,
): Promise<TableProfile> {
  return withUnpacked({ path, table: options.table }, limits.maxBytes, async (file) => {
    if (file.kind === 'text' && (await stat(file.path)).size > limits.maxBytes) throw tooLarge(limits.maxBytes);
    const read = (ownMissing: OwnMissing): Promise<TableWriter> => {
      const start: StartTable = (conventions) =>
        new TableWriter(createSink(), limits, options, conventions, ownMissing);
      return readFormat(file, start, { ...options, table: file.table }, limits.maxBytes);
    };
    let table = await read(new Map());
    const ownMissing = table.close();
    if (ownMissing.size > 0) (table = await read(ownMissing)).close();
    return table.describe();
  });
}
