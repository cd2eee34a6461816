// What the readers of Parquet and Arrow share.
import type { ColumnWriter } from '../../columns/column-writer.js';

/** How a type's values are spelled, or else what they are and why that is of no use to a model. */
export type Spelling = { text: (value: never) => string } | { holds: string; code?: string };

/** A value takes at least about this much memory once it is decoded, however well it was compressed. */
export const BYTES_PER_VALUE = 2;

export function pushValues(column: ColumnWriter, values: Iterable<unknown>, text: (value: never) => string): void {
  for (const value of values) {
    // A 64-bit id beyond 2⁵³ would share its number with its neighbours.
    const key = typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
    if (typeof key === 'number') column.pushNumber(key, value as never, text);
    else column.push(value === null || value === undefined ? '' : text(value as never));
  }
}
