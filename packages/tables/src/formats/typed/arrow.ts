// Reads Arrow's file format, which is also Feather, and its stream format.
import { readFile, stat } from 'node:fs/promises';
import { CompressionType, setCompressionCodec, tableFromIPC, Type, type DataType } from '@uwdata/flechette';
import type { TableWriter } from '../../columns/table-writer.js';
import { quoted, tooLarge } from '../../errors.js';
import { unlz4Buffer } from '../../files/lz4.js';
import { unzstdBuffer } from '../../files/zstd.js';
import {
  bytesText,
  clockText,
  decimalText,
  doubleText,
  floatText,
  instantText,
  NESTED,
  timestampText,
} from './cell-text.js';
import { BYTES_PER_VALUE, pushValues, type Spelling } from './cells.js';

/** The library holds a whole table in memory. */
const MAX_ARROW_BYTES = 2 ** 30;
const MAGIC = 'ARROW1';

function spellingOf(type: DataType, table: TableWriter): Spelling {
  switch (type.typeId) {
    case Type.Dictionary:
      return spellingOf(type.dictionary, table);
    case Type.RunEndEncoded:
      return spellingOf(type.children[1].type, table);
    case Type.Null:
    case Type.Bool:
    case Type.Int:
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { text: String };
    case Type.Float:
      return {
        text: (value: number) => table.numbers.spell(type.precision === 2 ? doubleText(value) : floatText(value)),
      };
    case Type.Decimal:
      return { text: (value: number | bigint) => table.numbers.spell(decimalText(BigInt(value), type.scale)) };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return { text: (bytes: Uint8Array) => bytesText(bytes, type.typeId === Type.FixedSizeBinary) };
    case Type.Date:
      return { text: instantText };
    // The units 0 to 3 are seconds to nanoseconds.
    case Type.Timestamp:
      return { text: (ticks: bigint) => timestampText(ticks, 3 * type.unit) };
    case Type.Time:
      return { text: (ticks: number | bigint) => clockText(BigInt(ticks), 3 * type.unit) };
    case Type.Duration:
      return { text: (ticks: bigint) => table.numbers.spell(decimalText(ticks, 3 * type.unit)) };
    case Type.Interval:
      return { holds: 'an interval of the calendar' };
    default:
      return { holds: NESTED, code: 'nested_column' };
  }
}

/** Codecs are global to the library, so these hold only until the next table is decoded. */
function setCodecs(maxBytes: number): void {
  let total = 0;
  const register = (type: 0 | 1, decompress: (input: Uint8Array, length: number) => Uint8Array): void =>
    setCompressionCodec(type, {
      encode: (bytes) => bytes,
      decode(input, length) {
        if ((total += length) > maxBytes) throw tooLarge(maxBytes);
        return decompress(input, length);
      },
    });
  register(CompressionType.LZ4_FRAME, unlz4Buffer);
  register(CompressionType.ZSTD, unzstdBuffer);
}

/**
 * The library follows lengths in the metadata without checking them, and a damaged one would have it fill the heap with
 * what lies beyond the end. Views that start before `guardedUpTo` are guarded too: they are messages, not strings.
 */
function guarded(bytes: Uint8Array, guardedUpTo: number): Uint8Array {
  const outside = (): Error => new Error('its metadata point outside it');
  function subarray(start: number, end: number): Uint8Array {
    if (start < 0 || end < start) throw outside();
    return start < guardedUpTo ? guarded(bytes.subarray(start, end), 0) : bytes.subarray(start, end);
  }
  return new Proxy(bytes, {
    get(_, key) {
      if (key === 'subarray') return subarray;
      // A stream may end without its mark, which the library looks for in the next four bytes.
      if (typeof key === 'string' && (Number(key) < 0 || Number(key) >= bytes.length + 4)) throw outside();
      return Reflect.get(bytes, key) as unknown;
    },
  });
}

function footerStart(file: Buffer): number {
  if (file.toString('latin1', 0, MAGIC.length) !== MAGIC) return file.length;
  if (file.toString('latin1', file.length - MAGIC.length) !== MAGIC) throw new Error('it lacks its end');
  const lengthAt = file.length - MAGIC.length - 4;
  return lengthAt - file.readInt32LE(lengthAt);
}

export async function readArrow(path: string, table: TableWriter, maxUploadBytes: number): Promise<void> {
  const maxBytes = Math.min(maxUploadBytes, MAX_ARROW_BYTES);
  if ((await stat(path)).size > maxBytes) throw tooLarge(maxBytes);
  const file = await readFile(path);
  const bytes = guarded(new Uint8Array(file.buffer, file.byteOffset, file.length), footerStart(file));
  setCodecs(maxBytes);
  const source = tableFromIPC(bytes, { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true });
  if (BYTES_PER_VALUE * source.numRows * source.numCols > maxBytes) throw tooLarge(maxBytes);

  source.schema.fields.forEach(({ name, type }, index) => {
    const [writer, spelling] = [table.addColumn(name, 'in the schema'), spellingOf(type, table)];
    const values = source.getChildAt(index);
    if (values.length !== source.numRows)
      throw new Error(`the column ${quoted(name)} has ${values.length} of ${source.numRows} rows`);
    if ('holds' in spelling) {
      writer.spoil(spelling.holds, spelling.code);
      writer.padTo(source.numRows);
    } else pushValues(writer, values, spelling.text);
    if (writer.rows !== source.numRows) throw new Error(`the column ${quoted(name)} ends after ${writer.rows} rows`);
    writer.flush();
  });
}
