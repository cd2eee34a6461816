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
  type FileMetaData,
} from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { compressors } from 'hyparquet-compressors';
import type { ColumnWriter } from '../../columns/column-writer.js';
import type { NumberCells } from '../../columns/number-cells.js';
import { quoted, tooLarge } from '../../errors.js';
import { crc32 } from '../../files/checksums.js';
import { unzstdBuffer } from '../../files/zstd.js';
import { pushValues, type Spelling } from '../typed/cells.js';
import { PARSERS, spellingOf } from './spelling.js';

/** Row groups from `first` up to `end`. */
export interface Run {
  first: number;
  end: number;
}

/** No page may grow beyond the size that it declares, which `count` hears of first. */
function boundedCompressors(count: (bytes: number) => void): Compressors {
  const all: Compressors = {
    ...compressors,
    GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
    BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
    ZSTD: unzstdBuffer,
  };
  const bounded = Object.entries(all).map(([codec, decompress]) => [
    codec,
    (input: Uint8Array, length: number) => {
      count(length);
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

export class ParquetFile {
  readonly columns: { name: string; spelling: Spelling }[];
  /** The first row of each group, and then the number of rows. */
  readonly rowStarts = [0];
  unpackedBytes = 0;
  private readonly compressors = boundedCompressors((bytes) => this.countUnpacked(bytes));

  private constructor(
    private readonly file: AsyncBuffer,
    readonly metadata: FileMetaData,
    numbers: NumberCells,
    private readonly maxBytes: number,
  ) {
    const { children } = parquetSchema(metadata);
    this.columns = children.map((field) => ({ name: field.element.name, spelling: spellingOf(field, numbers) }));
    for (const { num_rows: rows } of metadata.row_groups) this.rowStarts.push(this.rows + Number(rows));
  }

  /** Its pages may unpack to `maxBytes` in all. */
  static async open(path: string, numbers: NumberCells, maxBytes: number): Promise<ParquetFile> {
    const file = await asyncBufferFromFile(path);
    return new ParquetFile(file, await parquetMetadataAsync(file), numbers, maxBytes);
  }

  get rows(): number {
    return this.rowStarts.at(-1) ?? 0;
  }

  countUnpacked(bytes: number): void {
    if ((this.unpackedBytes += bytes) > this.maxBytes) throw tooLarge(this.maxBytes);
  }

  /** `writers` has one for each column that is wanted, by its index. */
  async read({ first, end }: Run, writers: ReadonlyMap<number, ColumnWriter>): Promise<void> {
    for (let group = first; group < end; group++)
      for (const [column, writer] of writers) await this.readChunk(group, column, writer);
  }

  private async readChunk(group: number, column: number, writer: ColumnWriter): Promise<void> {
    const { file, metadata, compressors } = this;
    const { name, spelling } = this.columns[column] as ParquetFile['columns'][number];
    const [rowStart = 0, rowEnd = 0] = this.rowStarts.slice(group, group + 2);
    const expected = writer.rows + rowEnd - rowStart;
    if ('holds' in spelling) {
      writer.spoil(spelling.holds, spelling.code);
      return writer.padTo(expected);
    }
    const stored = metadata.row_groups[group]?.columns.find((own) => own.meta_data?.path_in_schema[0] === name);
    if (stored?.meta_data) await verifyPages(file, stored.meta_data);
    const chunks: ColumnData[] = [];
    const source = { file, metadata, compressors, parsers: PARSERS, utf8: false };
    await parquetRead({ ...source, columns: [name], rowStart, rowEnd, onChunk: (chunk) => chunks.push(chunk) });
    for (const { columnData } of chunks.sort((left, right) => left.rowStart - right.rowStart))
      pushValues(writer, columnData, spelling.text);
    if (writer.rows !== expected)
      throw new Error(`the column ${quoted(name)} has ${writer.rows} rows where ${expected} are declared`);
  }
}
