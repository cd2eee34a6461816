// Reads Parquet, one column of one row group at a time.
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import {
  asyncBufferFromFile,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type ColumnData,
  type ColumnMetaData,
  type Compressors,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { compressors } from 'hyparquet-compressors';
import type { TableWriter } from '../../columns/table-writer.js';
import { quoted, tooLarge } from '../../errors.js';
import { crc32 } from '../../files/checksums.js';
import { unzstdBuffer } from '../../files/zstd.js';
import {
  bytesText,
  clockText,
  DAY_MILLISECONDS,
  decimalText,
  doubleText,
  floatText,
  instantText,
  NESTED,
  timestampText,
} from './cell-text.js';
import { BYTES_PER_VALUE, pushValues, type Spelling } from './cells.js';

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const PARSERS = {
  timestampFromMilliseconds: (ticks: bigint) => timestampText(ticks, DIGITS.MILLIS),
  timestampFromMicroseconds: (ticks: bigint) => timestampText(ticks, DIGITS.MICROS),
  timestampFromNanoseconds: (ticks: bigint) => timestampText(ticks, DIGITS.NANOS),
  dateFromDays: (days: number) => instantText(DAY_MILLISECONDS * days),
};

/** No page may grow beyond the size that it declares, nor all of them beyond `maxBytes`. */
function boundedCompressors(maxBytes: number): Compressors {
  const all: Compressors = {
    ...compressors,
    GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
    BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
    ZSTD: unzstdBuffer,
  };
  let total = 0;
  const bounded = Object.entries(all).map(([codec, decompress]) => [
    codec,
    (input: Uint8Array, length: number) => {
      if ((total += length) > maxBytes) throw tooLarge(maxBytes);
      return decompress(input, length);
    },
  ]);
  return Object.fromEntries(bounded) as Compressors;
}

/** The library passes over the pages' checksums, which a writer gives to all of them or to none. */
async function verifyPages(file: AsyncBuffer, column: ColumnMetaData): Promise<void> {
  const start = Number(column.dictionary_page_offset || column.data_page_offset);
  const pages = await file.slice(start, Math.min(file.byteLength, start + Number(column.total_compressed_size)));
  for (const reader = { view: new DataView(pages), offset: 0 }; reader.offset < pages.byteLength - 1;) {
    const { crc, compressed_page_size: size } = parquetHeader(reader);
    if (crc === undefined) return;
    if (crc32(new Uint8Array(pages, reader.offset, size)) !== crc >>> 0)
      throw new Error(`the column ${quoted(column.path_in_schema.join('.'))} fails its checksum`);
    reader.offset += size;
  }
}

/** Bytes are big-endian, in two's complement. */
function unscaled(value: number | bigint | Uint8Array): bigint {
  if (!(value instanceof Uint8Array)) return BigInt(value);
  return BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`));
}

/** The library would round a decimal to a double, and parse JSON. With its type removed, it leaves a column alone. */
function removeType(element: SchemaElement): void {
  element.converted_type = element.logical_type = undefined;
}

function spellingOf({ element, children }: SchemaTree, table: TableWriter): Spelling {
  const { type, converted_type: converted, logical_type: logical } = element;
  if (children.length > 0 || element.repetition_type === 'REPEATED') return { holds: NESTED, code: 'nested_column' };
  const kind = logical?.type ?? converted ?? '';
  if (['INTERVAL', 'BSON', 'GEOMETRY', 'GEOGRAPHY'].includes(kind)) return { holds: `a value of the type ${kind}` };
  if (kind === 'DECIMAL') {
    const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0;
    removeType(element);
    return { text: (value: number | bigint | Uint8Array) => table.numberCell(decimalText(unscaled(value), scale)) };
  }
  if (kind === 'TIME' || kind.startsWith('TIME_')) {
    const digits = DIGITS[logical?.type === 'TIME' ? logical.unit : kind === 'TIME_MILLIS' ? 'MILLIS' : 'MICROS'];
    return { text: (ticks: number | bigint) => clockText(BigInt(ticks), digits) };
  }
  if (kind === 'JSON') removeType(element);
  if (kind === 'DATE') element.converted_type = 'DATE';
  if (type === 'FLOAT' || kind === 'FLOAT16') return { text: (value: number) => table.numberCell(floatText(value)) };
  if (type === 'DOUBLE') return { text: (value: number) => table.numberCell(doubleText(value)) };
  return {
    text: (value: string | number | bigint | boolean | Uint8Array) =>
      value instanceof Uint8Array ? bytesText(value, type === 'FIXED_LEN_BYTE_ARRAY') : String(value),
  };
}

export async function read(path: string, table: TableWriter, maxBytes: number): Promise<void> {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  const fields = parquetSchema(metadata).children;
  const declaredBytes = metadata.row_groups.reduce(
    (total, group) =>
      total + Math.max(Number(group.total_byte_size), BYTES_PER_VALUE * Number(group.num_rows) * fields.length),
    0,
  );
  if (declaredBytes > maxBytes) throw tooLarge(maxBytes);

  const columns = fields.map((field) => ({
    name: field.element.name,
    writer: table.addColumn(field.element.name, 'in the schema'),
    spelling: spellingOf(field, table),
  }));
  const source = { file, metadata, compressors: boundedCompressors(maxBytes), parsers: PARSERS, utf8: false };
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    for (const { name, writer, spelling } of columns) {
      if ('holds' in spelling) {
        writer.spoil(spelling.holds, spelling.code);
        writer.padTo(rowEnd);
        continue;
      }
      const stored = group.columns.find(({ meta_data: column }) => column?.path_in_schema[0] === name)?.meta_data;
      if (stored) await verifyPages(file, stored);
      const chunks: ColumnData[] = [];
      await parquetRead({ ...source, columns: [name], rowStart, rowEnd, onChunk: (chunk) => chunks.push(chunk) });
      for (const { columnData } of chunks.sort((left, right) => left.rowStart - right.rowStart))
        pushValues(writer, columnData, spelling.text);
      if (writer.rows !== rowEnd)
        throw new Error(`the column ${quoted(name)} has ${writer.rows} rows where ${rowEnd} are declared`);
    }
    rowStart = rowEnd;
  }
}
