// How the values of each of Parquet's types are spelled.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import type { NumberCells } from '../../columns/number-cells.js';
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
} from '../typed/cell-text.js';
import type { Spelling } from '../typed/cells.js';

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
export const PARSERS = {
  timestampFromMilliseconds: (ticks: bigint) => timestampText(ticks, DIGITS.MILLIS),
  timestampFromMicroseconds: (ticks: bigint) => timestampText(ticks, DIGITS.MICROS),
  timestampFromNanoseconds: (ticks: bigint) => timestampText(ticks, DIGITS.NANOS),
  dateFromDays: (days: number) => instantText(DAY_MILLISECONDS * days),
};

/** Bytes are big-endian, in two's complement. */
function unscaled(value: number | bigint | Uint8Array): bigint {
  if (!(value instanceof Uint8Array)) return BigInt(value);
  return BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`));
}

/** The library would round a decimal to a double, and parse JSON. With its type removed, it leaves a column alone. */
function removeType(element: SchemaElement): void {
  element.converted_type = element.logical_type = undefined;
}

export function spellingOf({ element, children }: SchemaTree, numbers: NumberCells): Spelling {
  const { type, converted_type: converted, logical_type: logical } = element;
  if (children.length > 0 || element.repetition_type === 'REPEATED') return { holds: NESTED, code: 'nested_column' };
  const kind = logical?.type ?? converted ?? '';
  if (['INTERVAL', 'BSON', 'GEOMETRY', 'GEOGRAPHY'].includes(kind)) return { holds: `a value of the type ${kind}` };
  if (kind === 'DECIMAL') {
    const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0;
    removeType(element);
    return { text: (value: number | bigint | Uint8Array) => numbers.spell(decimalText(unscaled(value), scale)) };
  }
  if (kind === 'TIME' || kind.startsWith('TIME_')) {
    const digits = DIGITS[logical?.type === 'TIME' ? logical.unit : kind === 'TIME_MILLIS' ? 'MILLIS' : 'MICROS'];
    return { text: (ticks: number | bigint) => clockText(BigInt(ticks), digits) };
  }
  if (kind === 'JSON') removeType(element);
  if (kind === 'DATE') element.converted_type = 'DATE';
  if (type === 'FLOAT' || kind === 'FLOAT16') return { text: (value: number) => numbers.spell(floatText(value)) };
  if (type === 'DOUBLE') return { text: (value: number) => numbers.spell(doubleText(value)) };
  return {
    text: (value: string | number | bigint | boolean | Uint8Array) =>
      value instanceof Uint8Array ? bytesText(value, type === 'FIXED_LEN_BYTE_ARRAY') : String(value),
  };
}
