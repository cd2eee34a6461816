// Reads numbers as people and spreadsheets write them.

export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** In threes, or in India's twos before the last three. */
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?[1-9](?:\d{0,2}([, '’\u00a0\u2009\u202f])\d{3}(?:\1\d{3})*|\d?(,)(?:\d\d,)+\d{3})(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’\u00a0\u2009\u202f])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};
const SYMBOL = String.raw`(?:US|CA|AU|NZ|HK|MX|NT|[ACRS])?\$|\p{Sc}`;
/** These need a space beside them, since EUR5 may be a label. */
const CODE = String.raw`USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|kr\.?|zł|Kč`;
const UNIT_BEFORE = new RegExp(String.raw`(?<=^[(+-]?)(?:(?:${SYMBOL})\s*|(?:${CODE})\s+)`, 'u');
const UNIT_AFTER = new RegExp(String.raw`(?:\s?(?:%|${SYMBOL})|\s(?:${CODE}))(?=\)?$)`, 'u');
/** What a Japanese or Chinese keyboard types for digits and signs. */
const FULL_WIDTH = /[\uff04-\uff19]+/g;
/** As accountants write a loss. */
const NEGATIVE = /^\(([\d.,].*)\)$|^([\d.,].*)-$/;

/** Stricter than `Number`, which also takes '', '0x1f' and 'Infinity'. */
export function isFiniteNumeral(text: string): boolean {
  return PLAIN.test(text) && Number.isFinite(Number(text));
}

/** The percent sign or the currency of a number, or nothing. */
export function unitOf(text: string): string {
  const isDigitAt = (at: number): boolean => text.charCodeAt(at) >= 0x30 && text.charCodeAt(at) <= 0x39;
  const isBare = isDigitAt(Number(text[0] === '-')) && isDigitAt(text.length - 1);
  return isBare ? '' : ((UNIT_BEFORE.exec(text) ?? UNIT_AFTER.exec(text))?.[0].trim() ?? '');
}

function parseDressed(dressed: string, decimal: DecimalMark): number {
  const text = dressed.replace(/[\u2212\u2013]/g, '-').replace(FULL_WIDTH, (wide) => wide.normalize('NFKC'));
  const unit = UNIT_BEFORE.exec(text) ?? UNIT_AFTER.exec(text);
  let plain = unit ? text.slice(0, unit.index) + text.slice(unit.index + unit[0].length) : text;
  // A bare (1) or 1- is more likely a label.
  if (unit || /[.,]/.test(plain)) plain = plain.replace(NEGATIVE, '-$1$2');
  const grouping = GROUPED[decimal].exec(plain);
  if (grouping) plain = plain.replaceAll(grouping[1] ?? grouping[2], '');
  if (decimal === ',') plain = plain.includes('.') ? '' : plain.replace(',', '.');
  return PLAIN.test(plain) ? Number(plain) : NaN;
}

/**
 * NaN unless clean `text` is a finite number with this decimal mark. It may have marks between its thousands, and a
 * currency or a percent sign, which is its unit: 12% is 12.
 */
export function parseNumber(text: string, decimal: DecimalMark): number {
  const isPlain = PLAIN.test(text) && (decimal === '.' || !text.includes('.'));
  const value = isPlain ? Number(text) : parseDressed(text, decimal);
  return Number.isFinite(value) ? value : NaN;
}

/** For a number with no column to show its decimal mark. 1.234 is a fraction, and 1,234 is unclear, and so NaN. */
export function parseLoneNumber(text: string): number {
  const withPoint = parseNumber(text, '.');
  if (!text.includes(',')) return withPoint;
  const withComma = parseNumber(text, ',');
  if (Number.isNaN(withPoint)) return withComma;
  return Number.isNaN(withComma) ? withPoint : NaN;
}
