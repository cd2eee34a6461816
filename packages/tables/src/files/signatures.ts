// Tells a file's kind from its first bytes.
import { open } from 'node:fs/promises';
import { TableError } from '../errors.js';

export type FileKind = 'gzip' | 'zstd' | 'zip' | 'parquet' | 'arrow' | 'text';

export const FORMATS = 'CSV, JSON, JSON Lines, Parquet, Arrow or xlsx';
const RECOMPRESS = 'Send it unpacked, or as gzip, zstd or zip.';
const EXPORT = `Export the table as ${FORMATS}.`;

/* eslint-disable no-control-regex -- signatures are bytes. */
const READ: [FileKind, RegExp][] = [
  ['gzip', /^\x1f\x8b/],
  ['zstd', /^(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/],
  ['zip', /^PK(?:\x03\x04|\x05\x06)/],
  // A CSV header may start with these letters too, but would go on with printable ones.
  ['parquet', /^PAR1[^\t\n\r -~]/],
  ['arrow', /^(?:ARROW1\0\0|\xff\xff\xff\xff)/],
];

const REFUSED: [string, RegExp, string][] = [
  ['compressed with bzip2', /^BZh[1-9](?:1AY&SY|\x17rE8P)/, RECOMPRESS],
  ['compressed with xz', /^\xfd7zXZ\0/, RECOMPRESS],
  ['compressed with LZ4', /^\x04\x22\x4d\x18/, RECOMPRESS],
  ['compressed with Snappy', /^\xff\x06\0\0sNaPpY/, RECOMPRESS],
  ['a 7z archive', /^7z\xbc\xaf/, RECOMPRESS],
  ['a RAR archive', /^Rar!\x1a\x07/, RECOMPRESS],
  ['a tar archive', /^[^]{257}ustar(?:\0| {2}\0)/, RECOMPRESS],
  ['an old .xls or an encrypted workbook', /^\xd0\xcf\x11\xe0/, 'Save it as .xlsx or CSV, without a password.'],
  ['in version 1 of Feather', /^FEA1\0/, EXPORT],
  ["in R's own format (RDS or RData)", /^(?:RD[XA][23]\n|X\n\0\0\0[\x02\x03])/, EXPORT],
  ['a Python pickle', /^\x80[\x02-\x05]/, EXPORT],
  ['an SPSS file', /^\$FL[23]@/, EXPORT],
  ['a Stata file', /^<stata_dta>/, EXPORT],
  ['a SAS file', /^(?:\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7})/, EXPORT],
  ['an SQLite database', /^SQLite format 3\0/, EXPORT],
  ['an ORC file', /^ORC[^\t\n\r -~]/, EXPORT],
  ['an Avro file', /^Obj\x01/, EXPORT],
  ['an HDF5 file', /^\x89HDF/, EXPORT],
  ['a PDF document', /^%PDF-\d/, EXPORT],
  ['HTML or XML', /^(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype html|html|table)\b/i, EXPORT],
];
/* eslint-enable no-control-regex */

export function unsupported(what: string, advice = EXPORT): TableError {
  return new TableError('unsupported_format', `The file is ${what}, which is not read. ${advice}`);
}

async function firstBytes(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(512), 0, 512, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** Refuses by name a kind that is known and not read. */
export async function kindOf(path: string): Promise<FileKind> {
  const start = (await firstBytes(path)).toString('latin1');
  const refused = REFUSED.find(([, signature]) => signature.test(start));
  if (refused) throw unsupported(refused[0], refused[2]);
  return READ.find(([, signature]) => signature.test(start))?.[0] ?? 'text';
}
