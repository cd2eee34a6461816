// Recognises the formats that are not text, and reads them.
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { TableWriter } from '../columns/table-writer.js';
import { TableError } from '../errors.js';
import type { ReadOptions } from '../options.js';
import { isGzipped, readBytes } from '../text.js';

type BinaryFormat = 'parquet' | 'xlsx';

export async function binaryFormatOf(path: string): Promise<BinaryFormat | undefined> {
  for await (const chunk of readBytes(path, Infinity)) {
    const magic = chunk.toString('latin1', 0, 5);
    if (magic.startsWith('\xd0\xcf\x11\xe0'))
      throw new TableError(
        'unsupported_format',
        'This is an old .xls or an encrypted workbook. Save it as .xlsx or CSV, without a password.',
      );
    if (magic.startsWith('PK\x03\x04')) return 'xlsx';
    // A CSV header may start with these letters too, but would go on with printable ones.
    return magic.startsWith('PAR1') && !/[\t\n\r -~]$/.test(magic) ? 'parquet' : undefined;
  }
  return undefined;
}

/** Both formats are read from their end, so a gzipped one is first unpacked beside the file. */
export async function readBinary(
  format: BinaryFormat,
  path: string,
  table: TableWriter,
  options: ReadOptions,
  maxBytes: number,
): Promise<void> {
  const unpacked = (await isGzipped(path)) ? `${path}.unpacked` : null;
  try {
    if (unpacked) await pipeline(readBytes(path, maxBytes), createWriteStream(unpacked));
    // Loaded on first use, to keep the start fast.
    if (format === 'parquet') await (await import('./parquet.js')).readParquet(unpacked ?? path, table, maxBytes);
    else await (await import('./xlsx.js')).readXlsx(unpacked ?? path, table, options, maxBytes);
  } catch (error) {
    if (error instanceof TableError || (error instanceof Error && 'syscall' in error)) throw error;
    const kind = format === 'parquet' ? 'Parquet' : 'an Excel workbook (other zip archives are not read)';
    throw new TableError(
      'malformed_file',
      `The file cannot be read as ${kind}: ${error instanceof Error ? error.message : String(error)}. Export it again, or send CSV.`,
    );
  } finally {
    if (unpacked) await rm(unpacked, { force: true });
  }
}
