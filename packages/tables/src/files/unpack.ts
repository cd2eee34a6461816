// Takes a file out of its compression and its archive. It is unpacked beside itself, so that a reader can go back in it.
import { rm } from 'node:fs/promises';
import { readingAs, TableError } from '../errors.js';
import type { Archive } from './archive.js';
import type { Chunks } from './decompress.js';
import { kindOf } from './signatures.js';

export interface Unpacked {
  path: string;
  kind: 'text' | 'parquet' | 'arrow' | 'xlsx';
  /** The "table" option, unless an archive has used it. */
  table: string | undefined;
}

const MAX_LAYERS = 3;

export async function withUnpacked<Result>(
  file: Omit<Unpacked, 'kind'>,
  maxBytes: number,
  work: (file: Unpacked) => Promise<Result>,
  layers = 0,
): Promise<Result> {
  const kind = await kindOf(file.path);
  if (kind !== 'zip' && kind !== 'gzip' && kind !== 'zstd') return work({ ...file, kind });
  if (layers === MAX_LAYERS)
    throw new TableError('malformed_file', `The file is packed more than ${MAX_LAYERS} times over. Send it unpacked.`);

  // Loaded on first use, to keep the start fast.
  const [{ Archive }, { gunzip, writeWithin }, { unzstd }] = await Promise.all([
    import('./archive.js'),
    import('./decompress.js'),
    import('./zstd.js'),
  ]);
  const inner = { ...file, path: `${file.path}.unpacked` };
  const unpack = (bytes: Chunks): Promise<void> => writeWithin(bytes, inner.path, maxBytes);
  /** Says whether the archive is a workbook, which stays packed. */
  async function unzip(archive: Archive): Promise<boolean> {
    if (archive.names.some((name) => /^xl\/workbook\d*\.xml$/i.test(name))) return true;
    const { name, wasChosen } = archive.findTable(file.table);
    if (wasChosen) inner.table = undefined;
    await unpack(archive.read(name, maxBytes));
    return false;
  }
  try {
    if (kind !== 'zip')
      await readingAs(kind, () => unpack(kind === 'gzip' ? gunzip(file.path) : unzstd(file.path, maxBytes)));
    else if (await readingAs('a zip archive or a workbook', () => Archive.with(file.path, unzip)))
      return await work({ ...file, kind: 'xlsx' });
    return await withUnpacked(inner, maxBytes, work, layers + 1);
  } finally {
    await rm(inner.path, { force: true });
  }
}
