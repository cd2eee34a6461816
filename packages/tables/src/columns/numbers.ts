// Reads numbers as people and spreadsheets write them.
import type { DecimalMark } from '../options.js';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?[1-9]\d{0,2}([, '’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};

/** NaN unless `text` is a finite number with this decimal mark, with or without separators between thousands. */
export function parseNumber(text: string, decimal: DecimalMark): number {
  let plain = text;
  if (decimal === ',' || !PLAIN.test(text)) {
    plain = text.replace(/^\u2212/, '-');
    const separator = GROUPED[decimal].exec(plain)?.[1];
    if (separator) plain = plain.replaceAll(separator, '');
    if (decimal === ',') plain = plain.includes('.') ? '' : plain.replace(',', '.');
    if (!PLAIN.test(plain)) return NaN;
  }
  const value = Number(plain);
  return Number.isFinite(value) ? value : NaN;
}
