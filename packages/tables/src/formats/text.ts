// Finds the encoding of a text file, and whether it is JSON or delimited.
import { Readable } from 'node:stream';
import type { StartTable, TableWriter } from '../columns/table-writer.js';
import { TableError } from '../errors.js';
import { FORMATS } from '../files/signatures.js';
import {
  decodeText,
  firstUtf8Line,
  headOf,
  LENIENT_UTF8,
  NotUtf8Error,
  readBytes,
  readsAsUtf8,
  type OpenText,
} from '../files/text.js';
import type { ReadOptions } from '../options.js';
import type { CuttableText } from './csv/cut.js';
import { readCsv } from './csv/read.js';

const HEAD_CHARACTERS = 2 ** 15;
const LOOKS_LIKE_JSON = /^\s*(?:\{\s*["}]|\[\s*(?:[[{\]"\d-]|(?:null|true|false|NaN)\s*,|$))/;
/** A Markdown fence around anything, or comment lines above JSON. */
const WRAPPED = /^\s*(?:```|(?:\/\/.*\n\s*)+[[{]\s*["{[])/;

/** A database may leave a NUL in a cell, but not in the first line, and not among many other control characters. */
function isBinary(head: string): boolean {
  if (!head.includes('\0')) return false;
  // eslint-disable-next-line no-control-regex -- they are what is sought.
  return /^[^\n]*\0/.test(head) || head.replace(/[^\0\x02-\x08\x0e-\x1f]+/g, '').length > head.length / 20;
}

async function readDecoded(
  openFile: OpenText,
  start: StartTable,
  options: ReadOptions,
  file?: CuttableText,
): Promise<TableWriter> {
  const head = await headOf(openFile(), HEAD_CHARACTERS);
  // The readers start more than once, and a small file need not be opened for that.
  const open: OpenText = head.length < HEAD_CHARACTERS ? () => Readable.from([head]) : openFile;
  if (isBinary(head))
    throw new TableError('unsupported_format', `The file is not text: it holds NUL bytes. Send ${FORMATS}.`);
  if (options.skip === undefined && WRAPPED.test(head)) {
    throw new TableError(
      'malformed_file',
      'The file starts with a Markdown fence or a comment. Remove what is not part of the table, at its end too.',
    );
  }
  const isJson = options.format ? options.format === 'json' : LOOKS_LIKE_JSON.test(head);
  return isJson ? (await import('./json/read.js')).readJson(open, start, options) : readCsv(open, start, options, file);
}

export async function readText(file: CuttableText, start: StartTable, options: ReadOptions): Promise<TableWriter> {
  const { path } = file;
  const readAs = (encoding: string, begin = start): Promise<TableWriter | null> =>
    readDecoded(
      () => decodeText(readBytes(path), encoding),
      begin,
      options,
      readsAsUtf8(path, encoding) ? file : undefined,
    ).catch((error: unknown) => {
      if (error instanceof NotUtf8Error) return null;
      throw error;
    });
  let table = await readAs(options.encoding ?? 'utf-8');
  const utf8Line = table || options.encoding ? undefined : firstUtf8Line(readBytes(path));
  if (utf8Line !== undefined) {
    // The stray bytes may all be in columns that no model needs.
    table = await readAs(LENIENT_UTF8, (conventions) => start({ ...conventions, hasStrayBytes: true }));
    if (table?.hasReadableColumn) return table;
    throw new TableError(
      'malformed_file',
      `The file's encoding is unclear: line ${utf8Line} looks like UTF-8, but other bytes are not. Save it as UTF-8, or set the "encoding" option.`,
    );
  }
  if (!table && !options.encoding) {
    table = await readAs('windows-1252');
    table?.warn(
      'encoding_assumed',
      'The file is not UTF-8, and was read as Windows-1252. If accented letters look wrong, upload it with the "encoding" option.',
    );
  }
  if (table) return table;
  throw new TableError(
    'malformed_file',
    'The file is declared as UTF-8 but is not. Save it again, or set the "encoding" option.',
  );
}
