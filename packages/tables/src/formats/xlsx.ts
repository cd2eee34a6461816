// Reads one worksheet of an Excel workbook.
import { promisify } from 'node:util';
import readWorkbook from 'read-excel-file/node';
import yauzl from 'yauzl';
import type { TableWriter } from '../columns/table-writer.js';
import { quoted, TableError, tooLarge } from '../errors.js';
import type { ReadOptions } from '../options.js';
import { cellText } from './cell-text.js';
import { Grid } from './grid.js';

/** A workbook is parsed in memory. This is room for a full sheet of a dozen columns. */
const MAX_WORKBOOK_BYTES = 2 ** 29;

/** Inflates every entry without keeping it, which also checks the sizes that the archive declares. */
async function checkUnpackedSize(path: string, maxBytes: number): Promise<void> {
  const archive = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(path, { lazyEntries: true });
  let total = 0;
  await new Promise((resolve, reject) => {
    archive
      .on('error', reject)
      .on('end', resolve)
      .on('entry', (entry: yauzl.Entry) => {
        if ((total += entry.uncompressedSize) > maxBytes) return reject(tooLarge(maxBytes));
        archive.openReadStream(entry, (error, stream) =>
          error
            ? reject(error)
            : stream
                .on('error', reject)
                .on('end', () => archive.readEntry())
                .resume(),
        );
      });
    archive.readEntry();
  }).finally(() => archive.close());
}

export async function readXlsx(
  path: string,
  table: TableWriter,
  { sheet: wanted, skip }: ReadOptions,
  maxBytes: number,
): Promise<void> {
  await checkUnpackedSize(path, Math.min(maxBytes, MAX_WORKBOOK_BYTES));
  // Whole numbers keep every digit that the file has.
  const all = await readWorkbook(path, { parseNumber: (digits) => (/^-?\d+$/.test(digits) ? digits : Number(digits)) });
  const filled = all.filter(({ data }) => data.length > 0);
  const names = filled.map(({ sheet }) => quoted(sheet)).join(', ');
  const chosen = wanted === undefined ? filled : all.filter(({ sheet }) => sheet === wanted);
  if (chosen.length > 1)
    throw new TableError(
      'ambiguous_sheet',
      `The workbook has data in the sheets ${names}. Choose one with the "sheet" option.`,
    );
  if (wanted !== undefined && chosen.length === 0)
    throw new TableError('unknown_sheet', `The workbook has no sheet ${quoted(wanted)}. It has ${names}.`);

  const grid = new Grid(table, skip === undefined);
  chosen[0]?.data.forEach(
    (cells, index) =>
      index >= (skip ?? 0) &&
      grid.add(
        cells.map((cell) => cellText(cell) ?? ''),
        index + 1,
      ),
  );
  grid.finish();
}
