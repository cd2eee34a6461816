// Reads Parquet, one column of one row group at a time.
import { asyncBufferFromFile, parquetMetadataAsync, parquetRead, parquetSchema, type ColumnData } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import type { TableWriter } from '../columns/table-writer.js';
import { quoted, TableError, tooLarge } from '../errors.js';
import { cellText } from './cell-text.js';

/** A value takes about this much memory while its column chunk is decoded, however well it was compressed. */
const BYTES_PER_VALUE = 2;

export async function readParquet(path: string, table: TableWriter, maxBytes: number): Promise<void> {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  const fields = parquetSchema(metadata).children;
  const declaredBytes = metadata.row_groups.reduce(
    (total, group) =>
      total + Math.max(Number(group.total_byte_size), BYTES_PER_VALUE * Number(group.num_rows) * fields.length),
    0,
  );
  if (declaredBytes > maxBytes) throw tooLarge(maxBytes);

  const nested = fields
    .filter(({ children, element }) => children.length > 0 || element.repetition_type === 'REPEATED')
    .map(({ element }) => element.name);
  if (nested.length)
    table.warnings.push({
      code: 'nested_column',
      message: `Columns of lists or records were left out: ${nested.map(quoted).join(', ')}.`,
    });
  const columns = fields
    .filter(({ element }) => !nested.includes(element.name))
    .map(({ element }) => ({ element, writer: table.addColumn(element.name, 'in the schema') }));

  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    for (const { element, writer } of columns) {
      const chunks: ColumnData[] = [];
      await parquetRead({
        file,
        metadata,
        compressors,
        columns: [element.name],
        rowStart,
        rowEnd,
        onChunk: (chunk) => chunks.push(chunk),
      });
      for (const { columnData } of chunks.sort((left, right) => left.rowStart - right.rowStart)) {
        for (const value of columnData) {
          const text = cellText(value);
          if (text === undefined)
            throw new TableError(
              'malformed_file',
              `Row ${writer.rows + 1} of ${quoted(element.name)} is not a number, text, a boolean or a time.`,
            );
          writer.push(text);
        }
      }
      if (writer.rows !== rowEnd)
        throw new Error(`the column ${quoted(element.name)} has ${writer.rows} rows where ${rowEnd} are declared`);
    }
    rowStart = rowEnd;
  }
}
