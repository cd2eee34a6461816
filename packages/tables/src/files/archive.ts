// The files of a zip archive.
import yauzl from 'yauzl';
import { chooseTable, quoted, TableError, tooLarge } from '../errors.js';
import { crc32 } from './checksums.js';
import { unsupported } from './signatures.js';

const MAX_ENTRIES = 10_000;
/** Folders, and what macOS, Excel and Spark leave beside a table. */
const CLUTTER = /\/$|(?:^|\/)(?:\.[^./]|__MACOSX\/|~\$|_SUCCESS$|_(?:started|committed)_|Thumbs\.db$|desktop\.ini$)/;
const DOCUMENT = /(?:^|\/)(?:readme|licen[cs]e|citation)[^/]*$|\.(?:md|pdf|html?|docx?|png|jpe?g|r|py|sql)$/i;

export class Archive {
  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  static async with<Result>(path: string, work: (archive: Archive) => Promise<Result>): Promise<Result> {
    const zip = await yauzl.openPromise(path, { autoClose: false });
    try {
      if (zip.entryCount > MAX_ENTRIES)
        throw new TableError('ambiguous_table', `The archive holds ${zip.entryCount} files. Send the table alone.`);
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);
      return await work(new Archive(zip, entries));
    } finally {
      zip.close();
    }
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  /** As the archive declares it, which reading then enforces. */
  sizeOf(name: string): number {
    return this.entries.get(name)?.uncompressedSize ?? 0;
  }

  /** The file that holds the table, and whether `wanted` was needed to tell. */
  findTable(wanted: string | undefined): { name: string; wasChosen: boolean } {
    if (this.entries.has('mimetype') && this.entries.has('content.xml'))
      throw unsupported('an OpenDocument file (.ods)');
    if (this.entries.has('xl/workbook.bin')) throw unsupported('a binary workbook (.xlsb)');
    if (this.entries.has('[Content_Types].xml')) throw unsupported('an Office document other than a workbook');
    const names = this.names.filter((name) => !CLUTTER.test(name) && !DOCUMENT.test(name) && this.sizeOf(name) > 0);
    if (names.length === 0) throw new TableError('no_usable_rows', 'The zip archive holds no table.');
    const wasChosen = names.length > 1;
    return { name: names[wasChosen ? chooseTable(names, wanted, 'The archive') : 0] as string, wasChosen };
  }

  async *read(name: string, maxBytes: number): AsyncGenerator<Buffer> {
    const entry = this.entries.get(name);
    if (!entry) throw new Error(`it lacks ${quoted(name)}`);
    if (entry.uncompressedSize > maxBytes) throw tooLarge(maxBytes);
    if (entry.isEncrypted()) throw unsupported('an encrypted zip archive', 'Send it without a password.');
    if (!entry.canDecodeFileData())
      throw unsupported('a zip archive that uses bzip2, LZMA or Deflate64', 'Send the table unpacked, or as gzip.');
    let checksum = 0;
    for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error(`${quoted(name)} fails its checksum`);
  }
}
