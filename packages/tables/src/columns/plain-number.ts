// Reads the commonest numbers from their bytes, to the same value as `parseNumber` gives their text.
import type { DecimalMark } from '@crosshatch/sampler-core/spelling';
import type { LabelList } from './label-list.js';

const [MINUS, ZERO] = [0x2d, 0x30];
/** Up to here a whole number and a power of ten are both exact, so their quotient is rounded correctly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
/** Far short of overflow. */
const MAX_DIGITS = 40;

/** NaN unless the label is just digits, with perhaps a minus before them and the column's decimal mark among them. */
export function plainNumber(labels: LabelList, index: number, decimal: DecimalMark | null): number {
  const { bytes } = labels;
  const end = labels.end(index);
  const sign = bytes[labels.start(index)] === MINUS ? -1 : 1;
  const start = labels.start(index) + Number(sign < 0);
  const mark = decimal ? decimal.charCodeAt(0) : -1;
  let whole = 0;
  let point = -1;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
    else if (bytes[at] === mark && point < 0) point = at;
    else return NaN;
  }
  const digits = end - start - Number(point >= 0);
  if (digits === 0 || digits > MAX_DIGITS) return NaN;
  if (digits > EXACT_DIGITS) return Number(labels.label(index).replace(',', '.'));
  return (sign * whole) / (POWERS_OF_TEN[point < 0 ? 0 : end - point - 1] as number);
}
