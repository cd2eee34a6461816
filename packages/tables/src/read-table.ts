// Reads a file of any supported kind into column segments, without ever holding all of it.
import { TableWriter, type SegmentSink, type TableProfile } from './columns/table-writer.js';
import { TableError } from './errors.js';
import { binaryFormatOf, readBinary } from './formats/binary.js';
import { readCsv } from './formats/csv.js';
import { readJson } from './formats/json.js';
import type { ReadLimits, ReadOptions } from './options.js';
import { decodeText, NotUtf8Error, peek, readBytes, refuseMixedEncoding } from './text.js';

export type { TableProfile };

const HEAD_CHARACTERS = 2 ** 15;
/** JSON and Parquet have null, so these are needed only in delimited text and worksheets. */
const MISSING_WORDS = ['NA', 'N/A', 'n/a', '#N/A', 'NaN', 'nan', 'null', 'NULL'];
const LOOKS_LIKE_JSON = /^\s*(?:\{\s*["}]|\[\s*(?:[[{\]"\d]|$))/;
/** A Markdown fence around anything, or comment lines above JSON. */
const WRAPPED = /^\s*(?:```|(?:\/\/.*\n\s*)+[[{]\s*["{[])/;

async function readText(
  path: string,
  options: ReadOptions,
  limits: ReadLimits,
  sink: SegmentSink,
): Promise<TableProfile> {
  const decoded = decodeText(readBytes(path, limits.maxBytes), options.encoding ?? 'utf-8');
  try {
    const { head, text } = await peek(decoded, HEAD_CHARACTERS);
    if (options.skip === undefined && WRAPPED.test(head)) {
      throw new TableError(
        'malformed_file',
        'The file starts with a Markdown fence or a comment. Remove what is not part of the table, at its end too.',
      );
    }
    const isJson = options.format ? options.format === 'json' : LOOKS_LIKE_JSON.test(head);
    const table = new TableWriter(sink, limits, options.missing ?? (isJson ? [] : MISSING_WORDS));
    await (isJson ? readJson(text, table, options.member) : readCsv(head, text, table, options));
    return table.finish(options.decimal);
  } finally {
    await decoded.return(undefined);
  }
}

/** `createSink` is called anew if the file has to be read again, and what the earlier sink got is then void. */
export async function readTable(
  path: string,
  options: ReadOptions,
  limits: ReadLimits,
  createSink: () => SegmentSink,
): Promise<TableProfile> {
  const binary = await binaryFormatOf(path);
  if (binary) {
    const table = new TableWriter(createSink(), limits, options.missing ?? (binary === 'xlsx' ? MISSING_WORDS : []));
    await readBinary(binary, path, table, options, limits.maxBytes);
    return table.finish(options.decimal);
  }
  for (const encoding of options.encoding ? [options.encoding] : ['utf-8', 'windows-1252']) {
    const isAssumed = !options.encoding && encoding !== 'utf-8';
    if (isAssumed) await refuseMixedEncoding(readBytes(path, limits.maxBytes));
    try {
      const profile = await readText(path, { ...options, encoding }, limits, createSink());
      if (isAssumed) {
        profile.warnings.push({
          code: 'encoding_assumed',
          message:
            'The file is not UTF-8, and was read as Windows-1252. If accented letters look wrong, upload it with the "encoding" option.',
        });
      }
      return profile;
    } catch (error) {
      if (!(error instanceof NotUtf8Error)) throw error;
    }
  }
  throw new TableError(
    'malformed_file',
    'The file is declared as UTF-8 but is not. Save it again, or set the "encoding" option.',
  );
}
